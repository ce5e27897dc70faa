import { choicesOf, labelledBy } from '../../list/describe-list.js';
import { boundsOf, refusesNull } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import { isHiddenOnSomeRows } from '../../model/rule-columns.js';
import type { Caller } from '../../model/type-options.js';
import { hasRole, isMasked, mayWrite } from '../../model/visibility.js';
import type { ListInputInfo, ListInputRules, ListWriteInfo } from '../../request/capabilities.js';
import { WRITES, mutationsOf } from '../../request/writes.js';
import type { WriteAction } from '../../request/writes.js';
import { claimOf } from '../access.js';
import { isRequired } from './complete-row.js';
import { mayUseWrite } from './resolve-writes.js';
import type { ResolvedRecord } from './resolve-writes.js';
import { columnsOfField, hasColumn } from './row-shape.js';
import type { InputField } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';

export const ACTION_NAMES: Readonly<Record<WriteAction, ListWriteInfo['action']>> = {
  create: 'CREATE',
  upsert: 'UPSERT',
  update: 'UPDATE',
  delete: 'DELETE',
  restore: 'RESTORE',
  purge: 'PURGE',
  updateWhere: 'UPDATE_WHERE',
  deleteWhere: 'DELETE_WHERE',
  action: 'ACTION',
};

const NO_RULES: ListInputRules = { min: null, max: null, pattern: null, minLength: null, maxLength: null, scale: null };

function rulesOfColumn(column: Column): ListInputRules {
  const { min, max, pattern, minLength = null, maxLength = Infinity } = column.rules.values ?? {};
  const { length = Infinity, scale = null } = column.customType ? {} : boundsOf(column, false);
  const longest = Math.min(maxLength, length);
  return {
    min: min?.toString() ?? null,
    max: max?.toString() ?? null,
    pattern: pattern instanceof RegExp ? pattern.source : (pattern ?? null),
    minLength,
    maxLength: longest === Infinity ? null : longest,
    scale,
  };
}

/** The caller must send a scope column unless a claim settles it. */
function isRequiredOf(column: Column, caller: Caller | undefined): boolean {
  const scoped = typeWritesOf(column.entity).scopes.find((each) => hasColumn([each.column], column));
  if (!scoped) return isRequired(column);
  return hasRole(caller, scoped.scope.exceptRoles) || [claimOf(caller?.claims, scoped.scope.claim)].flat().length !== 1;
}

function describeField(field: InputField, creates: boolean, caller: Caller | undefined): ListInputInfo {
  const columns = columnsOfField(field);
  const common = {
    name: field.name,
    required: creates && columns.some((column) => isRequiredOf(column, caller)),
    nullable: columns.length === 0 || !columns.every(refusesNull),
    writeOnly: field.rules.writeOnly ?? false,
    masked: isMasked(field.rules, caller),
    hiddenOnSomeRows: columns.some(isHiddenOnSomeRows),
    key: field.kind === 'children' ? field.key.map(({ name }) => name) : [],
  };
  if (field.kind === 'column') {
    const { column } = field;
    const container = (column.customType ? undefined : column.columnType.container) ?? null;
    return {
      ...common,
      kind: 'VALUE',
      type: column.type,
      container,
      itemType: (container && column.item?.type) ?? null,
      choices: choicesOf(column),
      ...labelledBy(column),
      rules: rulesOfColumn(column),
      fields: [],
    };
  }
  const own = field.kind === 'children' ? field.shape.fields : [];
  const key = field.key.filter(({ name }) => !own.some((each) => each.name === name));
  const fields = [
    ...key.map((part) => ({ ...describeField(part, false, caller), required: field.kind !== 'children' })),
    ...describeFields(own, true, caller),
  ];
  const kind = ({ reference: 'REFERENCE', links: 'LINKS', children: 'CHILDREN' } as const)[field.kind];
  return { ...common, kind, type: 'OTHER', choices: null, rules: NO_RULES, fields };
}

function describeFields(fields: readonly InputField[], creates: boolean, caller: Caller | undefined): ListInputInfo[] {
  return fields.filter(({ rules }) => mayWrite(rules, caller)).map((field) => describeField(field, creates, caller));
}

/** The writes that this caller may use, less the fields that it may not send. */
export function describeWrites({ name, writes }: ResolvedRecord, caller: Caller | undefined): ListWriteInfo[] {
  return writes
    .filter((write) => mayUseWrite(write, caller))
    .map(({ action, shape, atMost, named }) => ({
      action: ACTION_NAMES[action],
      name: named?.name ?? null,
      mutations: mutationsOf(name, action, named?.name).map((mutation) => mutation.name),
      fields: describeFields(
        shape.fields.filter(({ kind }) => atMost === undefined || kind !== 'children'),
        WRITES[action].by === 'values',
        caller,
      ).map((field) =>
        named?.required.some((each) => each.name === field.name)
          ? { ...field, required: true, nullable: false }
          : field,
      ),
      add: describeFields(
        shape.add.filter(({ rules }) => !isMasked(rules, caller)),
        false,
        caller,
      ),
      atMost: atMost ?? null,
    }));
}
