import { columnOf } from '../../catalog/catalog.js';
import type { Column, Table } from '../../catalog/catalog.js';
import { columnTypeOf } from '../../column-types/column-types.js';
import type { MaskName } from '../../model/type-options.js';
import { groupBy } from '../../request/group-by.js';
import { endingIn, exactly, having, spelt, subjectOf } from '../audit/words.js';
import { typeOfColumn } from '../model/resolve-field.js';
import { servedRelations } from './draft.js';
import type { DraftType } from './draft.js';

const GONE = '(?:soft_?)?(?:deleted?|del|removed|discarded|trashed)';
const DELETION = exactly(`
  (?:is_?|has_|f_)?${GONE} ${GONE}_?(?:flag|flg|mark|yn|status|state) ${GONE}_?(?:at|on|time|date|ts|unix|timestamp)
  (?:date|time|gmt)_${GONE} deletion_(?:time|date)`);
/** These may as well be a plan, or something that befell the thing itself. */
const VAGUE_DELETION = /removed|status|state|^(?:delete|del)(?:_(?:at|on))?$|^deletion/;
const LIVE_DEFAULTS = /^(?:false|f|0|n|no)$/i;

/** The default, if it is a constant, without its quotes and casts. */
function constantDefault(column: Column): string | undefined {
  const [, quoted, bare] =
    /^\(*(?:'([^']*)'|(-?\d+|true|false))\)*(?:::[\w "]+(?:\(\d+\))?\)*)*$/.exec(column.default ?? '') ?? [];
  return quoted ?? bare;
}

function softDeleteBy(column: Column): DraftType['softDelete'] {
  const type = typeOfColumn(column.type);
  const constant = constantDefault(column);
  const hasDefault = column.default !== null && !/^NULL\b/.test(column.default);
  const vague = VAGUE_DELETION.test(spelt(column.name)) ? 'does this column mark deleted rows?' : undefined;
  const rule = (
    active: string | number | boolean | null,
    isCertain: boolean,
    mark?: { deleted: string },
  ): DraftType['softDelete'] => ({
    value: { column: column.name, active, ...mark },
    doubt: isCertain ? vague : 'check what a live row holds',
  });

  if (type === 'DATE' || type === 'DATE_TIME') {
    if (constant !== undefined) return rule(constant, false);
    // One that every row has records a deletion elsewhere.
    return column.refusesNull ? undefined : rule(null, !hasDefault);
  }
  const isLive = LIVE_DEFAULTS.test(constant ?? '');
  if (type === 'BOOLEAN') return rule(false, isLive || (column.refusesNull && !hasDefault));
  if (type === 'INTEGER' || type === 'LONG' || type === 'DECIMAL') {
    const isTime = /(at|on|time|date|ts|unix|timestamp)$/.test(spelt(column.name));
    if (isTime && !column.refusesNull && !hasDefault) return rule(null, false);
    return rule(/^-?\d+$/.test(constant ?? '') ? Number(constant) : 0, isLive);
  }
  if (type === 'ENUM') return rule(constant ?? column.type.labels?.[0] ?? '', isLive);
  // MySQL's flags arrive as `bit(1)`, which does not take the number 1.
  if (columnTypeOf(column.type.name).name === 'bit') return rule(constant ?? '0', isLive, { deleted: '1' });
  return type === 'TEXT' ? rule(constant ?? '0', isLive) : undefined;
}

export function softDeleteOf({ columns }: Table): DraftType['softDelete'] {
  const rules = columns
    .filter(({ name, readable }) => readable && DELETION.test(spelt(name)))
    .flatMap((column) => softDeleteBy(column) ?? []);
  const certain = rules.filter(({ doubt }) => doubt === undefined);
  // Beside a flag, a time of deletion may well stay when the row is restored.
  return certain.find(({ value }) => value.active !== null) ?? certain[0] ?? rules[0];
}

/** Each with the least number and share of tables that must have it. Earlier ones win. */
const TENANT_COLUMNS: readonly [pattern: RegExp, tables: number, share: number][] = [
  [/^tenant(_?(id|uuid|code|key|no))?$/, 1, 0],
  [/^(org|organi[sz]ation|workspace|realm)_?(id|uuid)$/, 2, 0.1],
  [/^(company|account|team|site|shop|store|merchant|instance)_?(id|uuid)$/, 3, 0.3],
];
const LONGEST_SCOPE_PATH = 3;
const NEEDS_AUTH = 'needs "auth"';

function holdsClaim({ readable, type }: Column): boolean {
  return readable && !['OTHER', 'BOOLEAN', 'DATE', 'DATE_TIME', 'FLOAT'].includes(typeOfColumn(type));
}

/** `claims` are those of the scopes that the file has already: the same column gets the same scope, with no doubt. */
export function addScopes(types: readonly DraftType[], claims: ReadonlyMap<string, string> = new Map()): void {
  const columnLike = ({ table }: DraftType, pattern: RegExp): Column | undefined =>
    table.columns.find((column) => pattern.test(spelt(column.name)) && holdsClaim(column));
  const patterns = TENANT_COLUMNS.filter(([pattern, tables, share]) => {
    const names = types.flatMap((type) => columnLike(type, pattern) ?? []).map(({ name }) => spelt(name));
    const most = Math.max(0, ...[...groupBy(names, (name) => name).values()].map(({ length }) => length));
    return most >= Math.max(tables, share * types.length);
  }).map(([pattern]) => pattern);

  for (const type of types) {
    const settled = type.table.columns.find((column) => claims.has(column.name) && holdsClaim(column));
    const column = settled ?? patterns.map((pattern) => columnLike(type, pattern)).find(Boolean);
    if (!column) continue;
    const value = [{ column: column.name, claim: claims.get(column.name) ?? spelt(column.name) }];
    type.scope = { value, doubt: settled ? undefined : NEEDS_AUTH };
  }
  for (const type of types) scopeTenantsThemselves(type);
  for (let length = 1; length <= LONGEST_SCOPE_PATH; length++) {
    const inherited = types.filter(({ scope }) => !scope).map((type) => [type, inheritedScope(type)] as const);
    for (const [type, scope] of inherited) type.scope = scope;
  }
}

function scopeTenantsThemselves({ scope, relations, table }: DraftType): void {
  const [rule] = scope?.value ?? [];
  if (!rule || !('column' in rule)) return;
  const target = relations.find(({ kind, columns }) => kind === 'toOne' && columns.join() === rule.column)?.target;
  const declared = table.foreignKeys.find(({ columns }) => columns.join() === rule.column);
  const key = columnOf(target?.table, (declared?.references ?? target?.key ?? []).join());
  if (!target || !key || !holdsClaim(key)) return;
  target.scope ??= { value: [{ column: key.name, claim: rule.claim }], doubt: scope?.doubt };
}

/** A row that must have a scoped parent belongs to that parent's tenant. Its author is the last resort. */
function inheritedScope(type: DraftType): DraftType['scope'] {
  const parents = servedRelations(type).filter(
    ({ kind, columns, target }) =>
      kind === 'toOne' && target.scope && columns.every((name) => columnOf(type.table, name)?.refusesNull),
  );
  const subject = subjectOf(type.table.name);
  const parent =
    parents.find(({ target }) => subject.startsWith(subjectOf(target.table.name))) ??
    parents.find(({ target }) => !subjectOf(target.table.name).endsWith('user')) ??
    parents[0];
  const [rule] = parent?.target.scope?.value ?? [];
  if (!parent || !rule) return undefined;
  const rest = 'path' in rule ? rule.path : rule.column;
  if ('column' in rule && rest.includes('.')) return undefined;
  return { value: [{ path: `${parent.name}.${rest}`, claim: rule.claim }], doubt: parent.target.scope?.doubt };
}

const MASKS: readonly [MaskName, RegExp][] = [
  ['email', endingIn('e?_?mail e?mail_?address')],
  ['phone', endingIn('(?:tele|cell|mobile)?phone(?:_?(?:number|no|num))? mobile(?:_?(?:number|no))? tel fax msisdn')],
  ['idCard', endingIn('id_?card(?:_(?:no|number))? id_(?:no|number) passport(?:_(?:no|number))? national_id tax_id')],
  [
    'bankCard',
    endingIn('iban (?:bank|credit)_?card card_(?:no|number) bank_account(?:_(?:no|number))? account_number'),
  ],
  ['address', endingIn('address street address_?line')],
  ['name', endingIn('(?:real|first|last|given|family|legal|middle|receiver|recipient)_?name surname')],
];
const NOT_PERSONAL = having('ip mac remote host server network wallet contract token web url from reply bind is');

export function addMasks({ fields, key }: DraftType): void {
  for (const field of fields) {
    const { name, type } = field.column;
    if (field.isSecret || key.includes(name) || typeOfColumn(type) !== 'TEXT') continue;
    const [mask] = MASKS.find(([, pattern]) => pattern.test(spelt(name))) ?? [];
    if (mask !== 'address' || !NOT_PERSONAL.test(spelt(name))) field.mask = mask;
  }
}
