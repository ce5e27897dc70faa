import { fillsByTrigger } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { exactly, spelt, subjectOf } from '../audit/words.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { servedFields, servedRelations } from './draft.js';
import type { DraftFill, DraftRelation, DraftType } from './draft.js';

const CREATED = '(?:created?|creation|inserted)';
const UPDATED = '(?:last_?)?(?:updated?|modified|modify|modification|changed)';
const timeOf = (verb: string): RegExp => exactly(`${verb}(?:_?(?:at|on|time|date|ts|timestamp))? (?:date|gmt)_${verb}`);
const FILLS: readonly [name: RegExp, rule: DraftFill['value']][] = [
  [timeOf(CREATED), { on: 'create', value: 'now' }],
  [timeOf(UPDATED), { on: 'write', value: 'now' }],
  [exactly(`${CREATED}_?(?:by|user)(?:_id)? creator(?:_id)?`), { on: 'create', claim: 'sub' }],
  [exactly(`${UPDATED}_?(?:by|user)(?:_id)? (?:updater|modifier)(?:_id)?`), { on: 'write', claim: 'sub' }],
];
const VERSIONS = exactly('(?:lock_?|row_?|entity_?|record_?)?version opt_?lock(?:_version)?');
/** A migration tool's own tables. */
const MIGRATIONS =
  /migration$|^(?:flyway_)?schema_(?:history|version)$|^databasechangelog|^alembic_version$|^ar_internal/;

function isRequired({ refusesNull, default: given, isGenerated }: Column): boolean {
  return refusesNull && given === null && !isGenerated;
}

function fillsOf({ table, key }: DraftType): DraftFill[] {
  return table.columns.flatMap((column): DraftFill[] => {
    const type = typeOfColumn(column.type);
    if (column.isGenerated || !column.readable) return [];
    if (key.includes(column.name)) {
      const isOwnId = key.length === 1 && !table.foreignKeys.some(({ columns }) => columns.includes(column.name));
      const needsId = isOwnId && type === 'UUID' && column.default === null;
      return needsId ? [{ column, value: { on: 'create', generate: 'uuid' } }] : [];
    }
    const [, value] = FILLS.find(([name]) => name.test(spelt(column.name))) ?? [];
    if (!value) return [];
    if ('value' in value) return type === 'DATE_TIME' || type === 'DATE' ? [{ column, value }] : [];
    const doubt = isRequired(column) ? 'needs "auth"; then take it out of "create"' : 'needs "auth"';
    return ['TEXT', 'INTEGER', 'LONG', 'UUID'].includes(type) ? [{ column, value, doubt }] : [];
  });
}

/** A version that is part of a key, or that may be NULL, is that of a document or a package. */
function versionOf({ columns, indexes, foreignKeys }: Table): Column | undefined {
  const identifying = [
    ...indexes.flatMap(({ unique, keys }) => (unique ? keys.map(({ column }) => column) : [])),
    ...foreignKeys.flatMap((key) => key.columns),
  ];
  return columns.find(
    (column) =>
      VERSIONS.test(spelt(column.name)) &&
      ['INTEGER', 'LONG'].includes(typeOfColumn(column.type)) &&
      column.readable &&
      !column.isGenerated &&
      (column.refusesNull || column.default !== null) &&
      !identifying.includes(column.name),
  );
}

/** Whether a delete may set the usual mark: 1, true or the time. */
function hasPlainMark({ value: { active }, doubt }: NonNullable<DraftType['softDelete']>, column: Column): boolean {
  const isNumberedTime = typeof active === 'number' && /(at|on|time|date|ts|unix|stamp)$/.test(spelt(column.name));
  return (
    doubt === undefined &&
    !column.isGenerated &&
    !column.type.labels &&
    !isNumberedTime &&
    !/^[a-z]/i.test(typeof active === 'string' ? active : '')
  );
}

/** Links that hold nothing but their two ends, so that replacing them loses nothing. */
function isPlainLink({ through }: DraftRelation): boolean {
  if (
    !through?.deletable ||
    through.kind !== 'table' ||
    through.commands.withoutReturning.length + through.commands.withoutIdentity.length > 0
  )
    return false;
  const ends = through.foreignKeys.flatMap(({ columns }) => columns);
  const isPlain = (column: Column): boolean =>
    column.mayUseDefault &&
    (ends.includes(column.name)
      ? column.insertable && !column.isGenerated
      : column.default !== null && /^(id|created_at|last_update)$/.test(spelt(column.name)));
  return ends.length === 2 && through.columns.every(isPlain);
}

/**
 * Gives the type its `version` and `fill`, and returns the writes that the role and the columns allow.
 * `takesKeys` tells the types whose keys can be sent as links.
 */
export function draftWrites(
  type: DraftType,
  takesKeys: (type: DraftType) => boolean,
): Record<string, object> | undefined {
  const { table, key, softDelete, scope } = type;
  if (table.kind !== 'table' || MIGRATIONS.test(subjectOf(table.name))) return undefined;
  const fills = fillsOf(type);
  const version = versionOf(table);
  const flag = table.columns.find(({ name }) => name === softDelete?.value.column);
  const certain = fills.filter(({ doubt }) => doubt === undefined);
  const present = (...columns: (Column | undefined)[]): Column[] => columns.filter((column) => column !== undefined);
  const setOnCreate = present(
    ...certain.map(({ column }) => column),
    version,
    softDelete?.doubt === undefined ? flag : undefined,
  );
  const setOnUpdate = present(
    ...certain.filter(({ value }) => value.on !== 'create').map(({ column }) => column),
    version,
  );
  const reserved = present(...fills.map(({ column }) => column), version, flag);

  const open = servedFields(type).filter(({ column }) => !column.isGenerated && column.type.name !== 'tsvector');
  const isCounter = ({ name, default: given }: Column): boolean =>
    given !== null && (key.includes(name) ? key.length === 1 : /^(identity$|nextval\()/.test(given));
  const created = open.filter(
    ({ column }) =>
      column.insertable &&
      !isCounter(column) &&
      !setOnCreate.includes(column) &&
      (!reserved.includes(column) || isRequired(column)),
  );
  const isScoped = (name: string): boolean =>
    scope?.value.some((rule) => 'column' in rule && rule.column === name) ?? false;
  const updated = open.filter(
    ({ column }) =>
      column.updatable &&
      !isCounter(column) &&
      !reserved.includes(column) &&
      !key.includes(column.name) &&
      !isScoped(column.name),
  );
  const links = servedRelations(type).filter((relation) => isPlainLink(relation) && takesKeys(relation.target));
  const fieldsOf = (fields: readonly { name: string }[]): object => ({
    fields: [...fields, ...links].map(({ name }) => name),
  });

  const isSupplied = (column: Column): boolean =>
    setOnCreate.includes(column)
      ? column.insertable
      : column.mayUseDefault &&
        (!isRequired(column) || fillsByTrigger(table) || created.some((field) => field.column === column));
  const canUpdate =
    setOnUpdate.every(({ updatable }) => updatable) &&
    ![...table.commands.withoutReturning, ...table.commands.withoutIdentity].includes('UPDATE');
  const canDelete =
    softDelete && flag
      ? canUpdate && flag.updatable && hasPlainMark(softDelete, flag)
      : table.deletable && !table.commands.withoutIdentity.includes('DELETE');
  const canCreate = table.columns.every(isSupplied) && !table.commands.withoutReturning.includes('INSERT');
  const writes = {
    ...(created.length > 0 && canCreate && { create: fieldsOf(created) }),
    ...(updated.length > 0 && canUpdate && { update: fieldsOf(updated) }),
    ...(canDelete && { delete: {} }),
  };
  if (Object.keys(writes).length === 0) return undefined;
  type.version = version?.name;
  type.fills = fills;
  return writes;
}
