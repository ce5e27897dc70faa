import { isObjectType } from 'graphql';
import type { GraphQLField, GraphQLResolveInfo, GraphQLSchema } from 'graphql';

export type AnyField = Pick<GraphQLField<unknown, unknown>, 'name' | 'type' | 'extensions'> & { resolve?: unknown };

/** Makes what a caller is shown of a value, as a mask or a label does. It may return a promise. */
export type View = (value: unknown, context: object, info: GraphQLResolveInfo) => unknown;

/** What a field does, if none of that is an author's code. */
export interface PlainField {
  /** Missing for a mutation, which has to be resolved. */
  readonly property?: string;
  /** It must give the same function for callers who are shown the same. */
  readonly viewFor?: (context: object, info: GraphQLResolveInfo) => View | 'as stored' | 'denied';
}

interface Mark extends PlainField {
  readonly resolve: AnyField['resolve'];
}

/** In `extensions`, the mark survives tools that copy a schema. It holds while the field keeps its present resolver. */
export function markPlain(field: AnyField, plain: PlainField | undefined): void {
  const querygatePlain: Mark | undefined = plain && { ...plain, resolve: field.resolve };
  field.extensions = { ...field.extensions, querygatePlain };
}

export function markOf(field: AnyField): Mark | undefined {
  return field.extensions.querygatePlain as Mark | undefined;
}

const vetted = new WeakSet<GraphQLSchema>();
const untouched = new WeakSet<AnyField>();

/** Notes the fields that no directive or middleware has wrapped since. Apollo wraps them all once it has executed. */
export function vetFields(schema: GraphQLSchema): void {
  if (vetted.has(schema)) return;
  vetted.add(schema);
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      if (markOf(field) && markOf(field)?.resolve === field.resolve) untouched.add(field);
    }
  }
}

export function plainFieldOf(field: AnyField | undefined): PlainField | undefined {
  return field && untouched.has(field) ? markOf(field) : undefined;
}
