import { checkRange } from '../../list/resolve-list.js';
import type { ResolvedList } from '../../list/resolve-list.js';
import type { RowOptions, WriteAccess, WritesOptions } from '../../list/write-options.js';
import { checkKeys, checkRoles } from '../../model/check-keys.js';
import { within } from '../../model/definition-error.js';
import type { Report } from '../../model/definition-error.js';
import { cipherOf } from '../../model/encrypted-text.js';
import type { Caller } from '../../model/type-options.js';
import { hasRole, isKnown } from '../../model/visibility.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { quoted } from '../../request/suggest.js';
import type { WriteAction } from '../../request/writes.js';
import { mayList } from '../access.js';
import { checkGrants, checkIndexGrants } from './check-grants.js';
import { resolveAction } from './resolve-action.js';
import type { NamedAction } from './resolve-action.js';
import { checkDeletable, checkWritable, resolveKey, resolveRow } from './resolve-row.js';
import { columnsOfField, hasColumn } from './row-shape.js';
import type { ColumnField, FieldNamer, InputField, RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';
import { noUniqueIndex, uniqueIndexOn } from './unique-index.js';

export interface ResolvedWrite {
  readonly action: WriteAction;
  readonly list: ResolvedList;
  readonly key: readonly ColumnField[];
  /** It has no fields for a write that takes no values. */
  readonly shape: RowShape;
  /** The caller must pass each, and the list's own. */
  readonly access: readonly WriteAccess[];
  /** For an upsert, the fields of its unique index. */
  readonly on: readonly InputField[];
  readonly atMost?: number;
  readonly named?: NamedAction;
}

/** What a list with a `record` offers beside its page. */
export interface ResolvedRecord {
  readonly name: string;
  readonly key: readonly ColumnField[];
  readonly writes: readonly ResolvedWrite[];
}

const ACCESS_KEYS = ['roles', 'authenticated'];
const OPTION_KEYS: Record<Exclude<keyof WritesOptions, 'actions'>, string[]> = {
  create: ['fields', 'children'],
  upsert: ['fields', 'children', 'on'],
  update: ['fields', 'children', 'add'],
  delete: [],
  restore: [],
  purge: [],
  where: ['atMost'],
};

function resolveOn(shape: RowShape, names: readonly string[] | undefined, report: Report): InputField[] {
  const { entity, fields } = shape;
  if (!names?.length) report([], 'Name the fields of a unique index.');
  const on = (names ?? []).flatMap((name, index) => {
    const field = fields.find(({ property }) => property === name);
    if (field && columnsOfField(field).some(cipherOf)) {
      report(
        [index],
        `${quoted(name)} is encrypted, so rows cannot be matched by it: a value has another form under each key.`,
      );
      return [];
    }
    const columns = field ? columnsOfField(field) : [];
    if (
      [...entity.columns].some(
        ([property, column]) => entity.policy.visible.has(property) && hasColumn(columns, column),
      )
    ) {
      report([index], `${quoted(name)} is not visible on every row, and a match would confirm a guess at it.`);
      return [];
    }
    if (field && columns.length > 0 && !field.rules.writeOnly) return [field];
    report([index], `${quoted(name)} must be a readable field among this upsert's "fields".`);
    return [];
  });
  const matched = on.flatMap(columnsOfField);
  const moved = fields.find((field) =>
    columnsOfField(field).some((column) => hasColumn(entity.key, column) && !hasColumn(matched, column)),
  );
  if (moved)
    report(
      [],
      `${quoted(moved.property)} is part of the key, which never changes. Add it to "on", or take it out of "fields".`,
    );
  if (!entity.table || on.length === 0 || on.length !== names?.length) return on;
  const unique = uniqueIndexOn(entity, matched);
  if (unique) checkIndexGrants(entity, unique, report);
  else report([], noUniqueIndex(entity, matched));
  return on;
}

function checkOptions(list: ResolvedList, options: WritesOptions, report: Report): void {
  const { entity, deleted } = list;
  checkKeys(options, [...Object.keys(OPTION_KEYS), 'actions'], report);
  if (options.actions && deleted) report(['actions'], 'A list of deleted rows offers "restore" and "purge" alone.');
  for (const [name, keys] of Object.entries(OPTION_KEYS)) {
    const given = options[name as keyof typeof OPTION_KEYS];
    if (given === undefined) continue;
    checkKeys(given, [...keys, ...ACCESS_KEYS], within(report, name));
    checkRoles(given.roles, within(report, name, 'roles'));
    const isOfBin = name === 'restore' || name === 'purge';
    if (isOfBin && !typeWritesOf(entity).flag)
      report([name], `${entity.name} has no "softDelete", so it has no deleted rows to ${name}.`);
    if (!isOfBin && deleted) report([name], 'A list of deleted rows offers "restore" and "purge" alone.');
  }
  if (options.delete ?? options.purge) checkDeletable(entity, within(report, options.delete ? 'delete' : 'purge'));
  if (options.restore) checkWritable(entity, within(report, 'restore'));
  if (!options.where) return;
  checkRange(options.where.atMost, 1, MAX_RECORDS, within(report, 'where', 'atMost'));
  if (!options.update && !options.delete) report(['where'], '"where" extends "update" and "delete". Add one of them.');
}

function resolveWrites(
  list: ResolvedList,
  key: readonly ColumnField[],
  options: WritesOptions,
  nameOf: FieldNamer,
  report: Report,
): ResolvedWrite[] {
  const { entity } = list;
  checkOptions(list, options, report);
  const writes = (['create', 'upsert', 'update', 'delete', 'restore', 'purge'] as const).flatMap(
    (action): ResolvedWrite[] => {
      const given: (RowOptions & WriteAccess & { on?: readonly string[] }) | undefined = options[action];
      if (!given) return [];
      const here = within(report, action);
      const [creates, updates] = [
        action === 'create' || action === 'upsert',
        action === 'upsert' || action === 'update',
      ];
      const shape =
        creates || updates
          ? resolveRow(entity, given, { creates, updates, inherited: [], nameOf }, here)
          : { entity, fields: [], add: [] };
      const on = action === 'upsert' ? resolveOn(shape, given.on, within(here, 'on')) : [];
      const write = { action, list, key, shape, access: [given], on };
      checkGrants(write, here);
      return [write];
    },
  );
  const { where } = options;
  const bulk = writes.flatMap((write): ResolvedWrite[] =>
    where && (write.action === 'update' || write.action === 'delete')
      ? [{ ...write, action: `${write.action}Where`, access: [...write.access, where], atMost: where.atMost }]
      : [],
  );
  const actions = Object.entries(options.actions ?? {}).map(([name, given]): ResolvedWrite => {
    const here = within(report, 'actions', name);
    const write = {
      action: 'action',
      list,
      key,
      access: [given],
      on: [],
      ...resolveAction(entity, name, given, nameOf, here),
    } as const;
    checkGrants(write, here);
    return write;
  });
  return [...writes, ...bulk, ...actions];
}

export function resolveRecord(
  list: ResolvedList,
  writes: WritesOptions | undefined,
  nameOf: FieldNamer,
  report: Report,
): ResolvedRecord | undefined {
  if (list.record === undefined) {
    if (writes) report(['writes'], '"writes" needs a "record", which names its mutations.');
    return undefined;
  }
  const key = resolveKey(list.entity, nameOf, within(report, 'record'));
  return { name: list.record, key, writes: resolveWrites(list, key, writes ?? {}, nameOf, within(report, 'writes')) };
}

export function mayUseWrite({ list, access }: ResolvedWrite, caller: Caller | undefined): boolean {
  const passes = ({ roles, authenticated }: WriteAccess): boolean =>
    roles ? hasRole(caller, roles) : !authenticated || isKnown(caller);
  return mayList(list, caller) && access.every(passes);
}
