import type { ListInfo } from '../../../src/client/index.js';
import { typePrefixOf } from '../api/address.js';
import type { Row, Write } from '../api/list-info.js';
import { block, pathsOf, selection } from '../api/selection.js';
import type { Operation } from '../api/send.js';

export interface Arguments {
  key?: Row;
  version?: unknown;
  values?: Row;
  add?: Row;
  query?: object;
  atMost?: number;
  dryRun?: boolean;
}

/** The reply is `written`: the record's key, or for a bulk write its count. */
export function mutation(list: ListInfo, { action, mutations, atMost }: Write, given: Arguments): Operation {
  const prefix = typePrefixOf(list);
  const types: Record<keyof Arguments, string> = {
    key: `${prefix}Key!`,
    version: 'FilterValue',
    values: `${prefix}${action === 'CREATE' ? 'Create!' : 'Update'}`,
    add: `${prefix}Add`,
    query: 'QueryFilters!',
    atMost: 'Int!',
    dryRun: 'Boolean',
  };
  const names = (Object.keys(types) as (keyof Arguments)[]).filter((name) => given[name] !== undefined);
  const head = `mutation Write(${names.map((name) => `$${name}: ${types[name]}`).join(', ')})`;
  const call = `written: ${mutations[0]}(${names.map((name) => `${name}: $${name}`).join(', ')})`;
  const fields = atMost === null ? selection(pathsOf(list.key)) : ['count'];
  return { query: block(head, block(call, fields)).join('\n'), variables: given };
}

export function keyArgument({ key = [] }: ListInfo, record: Row): Row {
  return Object.fromEntries(key.map((name) => [name, record[name]]));
}

export function versionArgument({ version }: ListInfo, record: Row): unknown {
  return version ? record[version] : undefined;
}
