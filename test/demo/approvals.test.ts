import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { parse, print, separateOperations } from 'graphql';
import { createDemo } from '../../src/demo/index.js';
import { startServer } from '../../src/server/index.js';
import { post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let database: TestDatabase;
let demo: Awaited<ReturnType<typeof createDemo>>;
let server: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  database = await createDatabase();
  demo = await createDemo(database.url);
  const settings = { auth: { jwt: { secret: demo.jwtSecret }, rolesClaim: 'roles' } };
  server = await startServer(
    { schema: demo.schema, databases: [{ name: 'default', orm: demo.orm }], settings },
    { host: '127.0.0.1', port: 0 },
  );
  await database.query('set search_path = querygate_demo');
}, 60_000);
afterAll(async () => {
  await server.close();
  await database.drop();
});

/** The `sub` of a token that the demo prints, the id of any other user, or nobody. */
type Who = string | number | undefined;

/** The reply's only field, or its error as one line. */
async function ask(who: Who, query: string) {
  const claims =
    typeof who === 'number'
      ? { sub: `user-${who}`, user: who }
      : who && demo.sampleClaims.find((sample) => sample.claims.sub === who)!.claims;
  const { data, errors } = await post(server.url, query, {}, claims || undefined, demo.jwtSecret);
  if (!errors) return Object.values<any>(data)[0];
  return `${errors[0].extensions.reason ?? errors[0].extensions.code}: ${errors[0].message}`;
}

const example = (who: Who, name: string) => ask(who, print(separateOperations(parse(demo.example.document))[name]));
const read = (who: Who, id: number, fields = 'id') =>
  ask(who, `{ approvalInstance(key: { id: ${id} }) { ${fields} } }`);
const write = (who: Who, name: string, id: number, more = '') =>
  ask(who, `mutation { ${name}ApprovalInstance(key: { id: ${id} } ${more}) { status } }`);
const creation = (values: string) => `createApprovalInstance(values: { title: "Desk" ${values} }) { id }`;
const USUAL = 'process: { id: 6 }, department: { id: 3 }';

async function submitted(who: Who, values = USUAL): Promise<number> {
  const { id } = await ask(who, `mutation { ${creation(values)} }`);
  expect(await write(who, 'submit', id)).toEqual({ status: 'PENDING' });
  return id;
}

test('the seeded requests are read by everyone, with or without a token', async () => {
  for (const who of [undefined, ...demo.sampleClaims.map(({ claims }) => claims.sub as string)])
    expect(await ask(who, '{ approvalInstancePage { total } }')).toEqual({ total: 5000 });
});

test('departments show their tree, and not their members', async () => {
  const { records } = await ask(undefined, '{ departmentPage { records { name parent { name } } } }');
  expect(records).toContainEqual({ name: 'Sales North', parent: { name: 'Sales' } });
  expect(await ask('admin', '{ departmentPage { records { members { userId } } } }')).toMatch(/^GRAPHQL_VALIDATION/);
});

test("Sandbox's operations take a request from its draft to its approval", async () => {
  const OTHERS = 'Only a manager of its department, or of one above, can decide it.';
  expect(await example('applicant', 'Draft')).toEqual({ id: 5001, status: 'DRAFT' });
  for (const who of [undefined, 'admin', 'sales-manager']) expect(await read(who, 5001)).toBeNull();
  expect(await example('sales-manager', 'Approve')).toMatch(/^NOT_FOUND/);
  expect(await example('applicant', 'Submit')).toEqual({ status: 'PENDING' });

  const permission = async (who: Who) => (await example(who, 'Waiting')).records[0].can.approveApprovalInstance;
  expect(await permission('sales-manager')).toEqual({ allowed: true, message: null });
  for (const who of ['applicant', 'engineering-manager', 'north-clerk', 'admin'])
    expect(await permission(who)).toEqual({ allowed: false, message: OTHERS });
  expect(await permission(undefined)).toMatchObject({ allowed: false });
  expect(await example('engineering-manager', 'Approve')).toBe(`policy.denied: ${OTHERS}`);

  expect(await write('sales-manager', 'reject', 5001, 'values: { comment: " " }')).toMatch(/^value.required/);
  expect(await example('sales-manager', 'Reject')).toEqual({ status: 'REJECTED', comment: 'Name the fair.' });
  expect(await read('applicant', 5001, 'comment')).toEqual({ comment: 'Name the fair.' });
  expect(await read('engineering-manager', 5001, 'comment')).toEqual({ comment: null });

  const edit = 'version: 3, values: { title: "Book fair" }';
  expect(await write('sales-manager', 'update', 5001, edit)).toBe('policy.denied: Only its applicant can do this.');
  expect(await write('applicant', 'update', 5001, edit)).toEqual({ status: 'REJECTED' });
  expect(await example('applicant', 'Submit')).toEqual({ status: 'PENDING' });
  expect(await read('applicant', 5001, 'comment decidedBy')).toEqual({ comment: null, decidedBy: null });
  expect(await example('sales-manager', 'Approve')).toEqual({ status: 'APPROVED', decidedBy: 'sales-manager' });
  expect(await example('sales-manager', 'Reject')).toBe('policy.denied: It is not waiting for a decision.');

  const { records } = (await example('applicant', 'History')).history;
  expect(records.map(({ actor, action }: any) => `${actor} ${action}`)).toEqual([
    'sales-manager approve',
    'applicant submit',
    'applicant update',
    'sales-manager reject',
    'applicant submit',
    'applicant create',
  ]);
  expect(records[3].changes).toMatchObject({ status: ['PENDING', 'REJECTED'], comment: [null, 'Name the fair.'] });
  const others = (await example('engineering-manager', 'History')).history.records;
  expect(others[3].changes.status).toEqual(['PENDING', 'REJECTED']);
  expect(JSON.stringify(others)).not.toContain('Name the fair.');
});

test('a confidential request is read by its applicant and the managers above it alone', async () => {
  const id = await submitted('applicant', `${USUAL}, isConfidential: true`);
  const readers = [];
  for (let user = 1; user <= 15; user++) if (await read(user, id)) readers.push(user);
  expect(readers).toEqual([1, 2, 3, 9]);
  expect(await read(undefined, id)).toBeNull();
});

test("a manager's own request goes to the manager above", async () => {
  const id = await submitted('sales-manager', 'process: { id: 6 }, department: { id: 2 }');
  expect(await write('sales-manager', 'approve', id)).toBe('policy.denied: You cannot decide your own request.');
  expect(await write(3, 'approve', id)).toMatch(/^policy.denied: Only a manager/);
  expect(await write(1, 'approve', id)).toEqual({ status: 'APPROVED' });
});

test('a submitted request can be withdrawn, and only a draft deleted', async () => {
  const id = await submitted('applicant');
  expect(await write('applicant', 'delete', id, 'version: 2')).toBe('policy.denied: It is no longer a draft.');
  expect(await write('applicant', 'withdraw', id)).toEqual({ status: 'WITHDRAWN' });
  const draft = await ask('applicant', `mutation { ${creation(USUAL)} }`);
  expect(await write('applicant', 'delete', draft.id, 'version: 1')).toEqual({ status: 'DRAFT' });
  expect(await read('applicant', draft.id)).toBeNull();
});

test("a request needs a user, that user's department and an active process", async () => {
  const [{ id }] = await database.query('select min(id) as id from approval_process where not is_active');
  const create = (who: Who, values: string) => ask(who, `mutation { ${creation(values)} }`);
  expect(await create(undefined, USUAL)).toMatch(/^UNAUTHENTICATED/);
  expect(await create('north-clerk', USUAL)).toMatch(/^FORBIDDEN/);
  expect(await create('applicant', 'process: { id: 6 }, department: { id: 5 }')).toBe(
    'policy.denied: You are not a member of that department.',
  );
  expect(await create('applicant', `process: { id: ${id} }, department: { id: 3 }`)).toBe(
    'policy.denied: Its process takes no new requests.',
  );
});

test('one operation can create a request and rename its process', async () => {
  const rename = 'renameApprovalProcess(id: 6, version: 1, processName: "Expenses") { id }';
  const { id } = await ask('applicant', `mutation { ${creation(USUAL)} ${rename} }`);
  expect(await read('applicant', id, 'process { processName }')).toEqual({ process: { processName: 'Expenses' } });
});
