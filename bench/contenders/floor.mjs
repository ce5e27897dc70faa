import { conditionsOf } from '../requests/request.mjs';

function valuesOf({ op, value }) {
  if (op === 'BETWEEN') return value;
  if (op === 'LIKE' || op === 'NOT_LIKE') return [`%${value}%`];
  if (op === 'LIKE_RIGHT') return [`${value}%`];
  return value === undefined ? [] : [value];
}

export const floor = {
  title: 'Floor',
  color: '#8b949e',
  skips: ['guarded', 'rls'],
  args: () => ['bench/servers/floor.mjs'],
  env: { NODE_ENV: 'production' },
  body: ({ name, where, after }) => ({ name, values: where ? conditionsOf(where).flatMap(valuesOf) : after }),
  page: (reply) => reply,
};
