import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { LEDGER_SQL, checkLedger } from '../../scripts/soak/ledger.js';
import type { Operation } from '../../scripts/soak/ledger.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let database: TestDatabase;
beforeAll(async () => {
  database = await createDatabase(LEDGER_SQL);
});
afterAll(() => database.drop());

const STORED = `
  truncate entry, audit_log;
  insert into entry values (1, 't0', 0, false), (2, 't0', 0, false);
  update counter set total = (id = 0)::int;
  insert into audit_log values
    (now(), null, 'Entry', '{"id": 1}', 'create', '{}'), (now(), null, 'Entry', '{"id": 2}', 'create', '{}'),
    (now(), null, 'Counter', '{"id": 0}', 'update', '{"total": [0, 1]}');`;
const created: Operation = { tenant: 't0', action: 'create', ids: [1, 2], outcome: 'acknowledged' };

test.each<[string, string, Operation[], object]>([
  ['nothing in a sound ledger', '', [created], {}],
  ['a lost write', '', [created, { ...created, action: 'delete', ids: [1] }], { lost: 1 }],
  ['a refused write that is there', '', [{ ...created, outcome: 'refused' }], { leaked: 1 }],
  ['a part of a batch', '', [{ ...created, ids: [1, 2, 3], outcome: 'unknown' }], { torn: 1 }],
  ['a part of an operation', 'update counter set total = 0', [created], { torn: 1, misaudited: 1 }],
  ['missing audit rows', "delete from audit_log where type = 'Entry'", [created], { misaudited: 2 }],
  ['doubled audit rows', 'insert into audit_log table audit_log', [created], { misaudited: 3 }],
])('the soak finds %s', async (_, damage, operations, found) => {
  await database.query(STORED + damage);
  const clean = { lost: 0, leaked: 0, torn: 0, misaudited: 0 };
  expect(await checkLedger(database.url, operations)).toMatchObject({ ...clean, ...found });
});
