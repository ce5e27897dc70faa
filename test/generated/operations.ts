/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';
/** Send every field. */
export type ApartmentKey = {
  id?: number | null | undefined;
};

export type BaseOrderItem = {
  column: string;
  direction?: OrderDirection;
  /** By default NULL sorts as the greatest value. */
  nulls?: NullsOrder | null | undefined;
};

export type BasePageRequest = {
  /** A page's `endCursor`, for the rows after it. */
  after?: string | null | undefined;
  /** A page's `startCursor`, for the rows before it. */
  before?: string | null | undefined;
  /** The first 1000 rows. It wins over `page`. */
  noPage?: boolean | null | undefined;
  orders?: Array<BaseOrderItem> | null | undefined;
  /** From 1, or -1 for unpaged. */
  page?: number;
  query?: QueryFilters | null | undefined;
  /** 10 by default. */
  size?: number | null | undefined;
  /** An IANA name, for bare dates, times without an offset, and calendar buckets. */
  timeZone?: string | null | undefined;
};

export type FilterCondition = {
  field: string;
  /** For text: every comparison, and the LIKE family. */
  ignoreCase?: boolean | null | undefined;
  op: FilterOp;
  /** With an empty value the condition is dropped. */
  value?: unknown;
};

/** As in SQL, NE and NOT_* leave out rows whose field is NULL. */
export type FilterOp =
  /** Takes two values; both ends are included. */
  | 'BETWEEN'
  /** JSON contains this JSON, a range this point, or a network this address. */
  | 'CONTAINS'
  | 'EQ'
  | 'GE'
  | 'GT'
  /** An array has this item, or an object this key. */
  | 'HAS'
  /** Takes a list of at least one item or key. */
  | 'HAS_ALL'
  /** Takes a list of at least one item or key. */
  | 'HAS_ANY'
  /** Takes a list of at least one value. */
  | 'IN'
  | 'IS_NOT_NULL'
  | 'IS_NULL'
  | 'LE'
  /** Contains. */
  | 'LIKE'
  /** Ends with. */
  | 'LIKE_LEFT'
  /** Starts with. */
  | 'LIKE_RIGHT'
  | 'LT'
  /** Full-text search, with "quoted phrases", or, and -without. */
  | 'MATCHES'
  | 'NE'
  | 'NOT_BETWEEN'
  | 'NOT_IN'
  | 'NOT_LIKE'
  | 'NOT_LIKE_LEFT'
  | 'NOT_LIKE_RIGHT'
  /** A range shares a point with [low, high]; both ends are included, and a null one is open. */
  | 'OVERLAPS';

/** Send every field. */
export type LabelKey = {
  id?: number | null | undefined;
};

export type NullsOrder =
  | 'FIRST'
  | 'LAST';

export type OrderDirection =
  | 'ASC'
  | 'DESC'
  /** The item is skipped. */
  | 'NATURAL';

/** How many related rows must match. */
export type Quantifier =
  | 'EVERY'
  | 'NONE'
  | 'SOME';

export type QueryFilters = {
  /** ANDed. Send these or `group`, not both. */
  filters?: Array<FilterCondition> | null | undefined;
  group?: QueryGroup | null | undefined;
  /** Text to find, in any case, inside the list's keyword fields. */
  keyword?: string | null | undefined;
};

export type QueryGroup = {
  filters?: Array<FilterCondition> | null | undefined;
  groups?: Array<QueryGroup> | null | undefined;
  logic?: QueryLogic | null | undefined;
  /** The exact complement, NULL rows included. */
  not?: boolean | null | undefined;
  quantifier?: Quantifier | null | undefined;
  /** Applies the group to one and the same row of this relation. */
  relation?: string | null | undefined;
};

export type QueryLogic =
  | 'AND'
  | 'OR';

export type RoomCreate = {
  apartment: ApartmentKey;
  labels?: Array<LabelKey> | null | undefined;
  /** For one month. */
  rent: string;
  roomNumber: string;
};

/** Send every field. */
export type RoomKey = {
  id?: number | null | undefined;
};

export type RoomUpdate = {
  apartment?: ApartmentKey | null | undefined;
  labels?: Array<LabelKey> | null | undefined;
  /** For one month. */
  rent?: string | null | undefined;
  roomNumber?: string | null | undefined;
};

export type ApprovalProcessesQueryVariables = Exact<{
  request?: BasePageRequest | null | undefined;
}>;


export type ApprovalProcessesQuery = { approvalProcessPage: { total: number, records: Array<{ id: number, processName: string, isActive: boolean, createdTime: string }> } };

export type CreateRoomMutationVariables = Exact<{
  values: RoomCreate;
}>;


export type CreateRoomMutation = { createRoom: { id: number, version: number } };

export type UpdateRoomMutationVariables = Exact<{
  key: RoomKey;
  version?: unknown;
  values?: RoomUpdate | null | undefined;
}>;


export type UpdateRoomMutation = { updateRoom: { version: number } };

export type DeleteRoomsMutationVariables = Exact<{
  query: QueryFilters;
  atMost: number;
}>;


export type DeleteRoomsMutation = { deleteRoomWhere: { count: number } };


export const ApprovalProcessesDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"query","name":{"kind":"Name","value":"ApprovalProcesses"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"request"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"BasePageRequest"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"approvalProcessPage"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"request"},"value":{"kind":"Variable","name":{"kind":"Name","value":"request"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"total"}},{"kind":"Field","name":{"kind":"Name","value":"records"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}},{"kind":"Field","name":{"kind":"Name","value":"processName"}},{"kind":"Field","name":{"kind":"Name","value":"isActive"}},{"kind":"Field","name":{"kind":"Name","value":"createdTime"}}]}}]}}]}}]} as unknown as DocumentNode<ApprovalProcessesQuery, ApprovalProcessesQueryVariables>;
export const CreateRoomDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"mutation","name":{"kind":"Name","value":"CreateRoom"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"values"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"RoomCreate"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"createRoom"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"values"},"value":{"kind":"Variable","name":{"kind":"Name","value":"values"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}},{"kind":"Field","name":{"kind":"Name","value":"version"}}]}}]}}]} as unknown as DocumentNode<CreateRoomMutation, CreateRoomMutationVariables>;
export const UpdateRoomDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"mutation","name":{"kind":"Name","value":"UpdateRoom"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"key"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"RoomKey"}}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"version"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"FilterValue"}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"values"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"RoomUpdate"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"updateRoom"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"key"},"value":{"kind":"Variable","name":{"kind":"Name","value":"key"}}},{"kind":"Argument","name":{"kind":"Name","value":"version"},"value":{"kind":"Variable","name":{"kind":"Name","value":"version"}}},{"kind":"Argument","name":{"kind":"Name","value":"values"},"value":{"kind":"Variable","name":{"kind":"Name","value":"values"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"version"}}]}}]}}]} as unknown as DocumentNode<UpdateRoomMutation, UpdateRoomMutationVariables>;
export const DeleteRoomsDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"mutation","name":{"kind":"Name","value":"DeleteRooms"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"query"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"QueryFilters"}}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"atMost"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"Int"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"deleteRoomWhere"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"query"},"value":{"kind":"Variable","name":{"kind":"Name","value":"query"}}},{"kind":"Argument","name":{"kind":"Name","value":"atMost"},"value":{"kind":"Variable","name":{"kind":"Name","value":"atMost"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"count"}}]}}]}}]} as unknown as DocumentNode<DeleteRoomsMutation, DeleteRoomsMutationVariables>;