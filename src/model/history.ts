import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import type { SqlType } from '../catalog/catalog.js';
import { QUALIFIED_NAME } from '../catalog/quote-name.js';
import { nextId } from './entity.js';
import type { Column, Entity, Relation } from './entity.js';
import { storedKind } from './value-kind.js';

// A record's history is a page of children. Their entity has no table: its rows are the record's audit rows.

/** A field of a record type whose changes a history can show. */
export type HistoryField = {
  /** In the audit rows. */
  readonly property: string;
  /** In the schema. */
  readonly name: string;
} & (
  | { readonly column: Column }
  /** The audit rows hold keys of the related rows. `key` has their parts. */
  | { readonly relation: Relation; readonly key: readonly KeyPart[] }
);

export interface KeyPart {
  readonly property: string;
  readonly name: string;
  readonly column: Column;
}

export interface History {
  readonly owner: Entity;
  readonly fields: readonly HistoryField[];
}

/** `position` orders the entries of one transaction, which share their `at`. */
const COLUMN_TYPES = { at: 'timestamptz', actor: 'text', action: 'text', changes: 'jsonb', position: 'numeric' };

function sqlTypeNamed(name: string): SqlType {
  return { name, sql: name, kind: 'other', isDomain: false, holdsInstants: false };
}

function columnOn(entity: Entity, name: string, type: string): Column {
  const nullable = name === 'actor';
  return {
    ...storedKind(type),
    id: nextId(),
    entity,
    property: { name, fieldNames: [name], columnTypes: [type], nullable } as EntityProperty,
    fieldName: name,
    rules: {},
    declared: { name, nullable },
    nullable,
  };
}

/** Where the catalog has an entity's audit table. Without a schema of its own, it is in the entity's. */
export function auditMetaOf({ meta, options: { audit = '' } }: Entity): EntityMetadata {
  const [, schema, name = audit] = QUALIFIED_NAME.exec(audit) ?? [];
  const unquoted = (part: string): string => (part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part);
  const place: Pick<EntityMetadata, 'schema' | 'tableName'> = {
    schema: schema === undefined ? meta.schema : unquoted(schema),
    tableName: unquoted(name),
  };
  return place as EntityMetadata;
}

/**
 * The relation from a record to its entries. An owner is known by its key as audit rows have it, the names of the
 * fields that the caller may read, and its key as it is stored.
 */
export function historyRelation(history: History): Relation {
  const { owner } = history;
  const { schema, tableName } = auditMetaOf(owner);
  const meta = { schema, tableName, className: 'Change', props: [], root: { properties: {} } };
  const entity: Entity = {
    id: nextId(),
    name: 'Change',
    database: owner.database,
    meta: meta as unknown as EntityMetadata,
    platform: owner.platform,
    timeZone: owner.timeZone,
    columns: new Map(),
    stored: new Map(),
    relations: new Map(),
    key: [],
    tieBreakers: [],
    systemColumns: [],
    rules: new Map(),
    options: {},
    policy: { named: new Map(), visible: new Map() },
    scope: [],
    report: owner.report,
    history,
  };
  for (const [name, type] of Object.entries(COLUMN_TYPES)) {
    const column = columnOn(entity, name, type);
    if (name === 'position') entity.key.push(column);
    else entity.columns.set(name, column);
  }
  const link = [
    { ...columnOn(entity, 'key', 'text'), sqlType: sqlTypeNamed('text') },
    { ...columnOn(entity, 'fields', 'jsonb'), sqlType: sqlTypeNamed('jsonb') },
    ...owner.key,
  ];
  return {
    id: nextId(),
    name: 'history',
    many: true,
    pointsAtTarget: false,
    property: { name: 'history' } as EntityProperty,
    target: entity,
    from: link,
    to: link,
    rules: { roles: owner.options.history?.roles },
    order: [],
  };
}
