import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';
import { runStep } from '../support/scenarios.js';
import type { Step } from '../support/scenarios.js';

let app: App;
beforeAll(async () => {
  app = await startApp({ sql: casesFile('fixture.sql'), ...openPeople() });
  app.logs.push({ cause: new Error('only-in-the-log') });
});
afterAll(() => app.stop());

const ask = '{ personPage(request: {size: 1}) { records { id } } }';
const refused = '{ personPage(request: {orders: [{column: "none"}]}) { total } }';
const walk = {
  list: 'personPage',
  request: { size: 2, query: { filters: [{ field: 'id', op: 'IN', value: [1, 2, 3] }] } },
};

test.each<[string, Step, object]>([
  ['data', { ask, data: { personPage: { records: [{ id: 1 }] } } }, { data: { personPage: { records: [] } } }],
  ['no error', { ask }, { ask: refused }],
  ['an error', { ask: refused, error: { reason: 'order.unknown' } }, { ask }],
  ['its reason', { ask: refused, error: { reason: 'order.unknown' } }, { error: { reason: 'other' } }],
  ['has', { ask, has: '"id":1' }, { has: '"id":2' }],
  ['lacks, in the reply', { ask, lacks: 'nowhere' }, { lacks: 'records' }],
  ['lacks, in the log', { ask, lacks: 'nowhere' }, { lacks: 'only-in-the-log' }],
  ['rows', { ...walk, rows: 'values (1), (2), (3)' }, { rows: 'values (1), (3), (2)' }],
  ['together', { ask, together: 3, succeed: 3 }, { succeed: 2, others: 'FORBIDDEN' }],
  ['sql', { sql: 'values (true, null, 1.50), (false, 1, 2)', gives: 't||1.50 ; f|1|2' }, { gives: 't' }],
  ['its keys', { ask }, { date: null }],
])('a step checks %s', async (_, step, mistake) => {
  await runStep(app, step);
  await expect(runStep(app, { ...step, ...mistake })).rejects.toThrow();
});
