import { expect, test } from '@jest/globals';
import { database, serve } from './helpers.js';

// Made by version 0.1.0, before cursors had tie-breakers. They must go on opening.
const STORED = {
  paidSums: 'Aa_2iujmmbSVHKzI6UUQWAO_JpiLn3E_A4ZRJpZm8cDZjLCWZ0YW_CXtZzeKQQfvJg',
  howFelt: 'AQdWVvhE9Amc_ZpIiDANjdcCa2Cojo_e1REsr2kqj_tVmPMKmhdkgvCffzkfkhCwXg',
};

test('stored cursors over an array, a domain and a table with heirs still open', async () => {
  const { url } = await database(`
    create type mood as enum ('low', 'high'); create domain feeling as mood;
    create table thing(id int primary key, amounts numeric[] not null, feeling feeling not null);
    create table heir() inherits (thing);
    insert into thing values (1, '{3}', 'high'), (2, '{1}', 'low'), (3, '{2}', 'low');`);
  const config = `
version: 1
types: { Thing: { table: thing, fields: { id: , paidSums: { column: amounts }, howFelt: { column: feeling } } } }
lists: { things: { type: Thing, orders: [paidSums, howFelt] } }`;
  const served = await serve(config, { DATABASE_URL: url, CURSOR_SECRET: 'stored' });
  for (const [column, after] of Object.entries(STORED)) {
    expect(await served.records('things', 'id', { orders: [{ column, nulls: 'FIRST' }], after })).toEqual([
      { id: 3 },
      { id: 1 },
    ]);
  }
});
