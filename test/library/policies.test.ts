import 'reflect-metadata';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { trace } from '@opentelemetry/api';
import { GraphQLError, printSchema } from 'graphql';
import { Authorized, Ctx, Query, Resolver } from 'type-graphql';
import { plugin } from '../../src/codegen/index.js';
import { ListQuery, ListWrite, Rules } from '../../src/index.js';
import { checkRequest, checkWrite } from '../../src/testing.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { outcomeOf } from '../writes/support.js';
import {
  CHIEF,
  CLERK,
  Expense,
  LEAD,
  ROWS,
  TABLES,
  Trip,
  authChecker,
  entities,
  expenses,
  trips,
  units,
} from './expenses.js';

// Each test puts its own code into the resolvers.
let store: (write: any, em: any) => unknown;
let own: (rules: any, em: any) => Promise<unknown>;

@Resolver()
class Expenses {
  @ListQuery(expenses) expensePage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
  @Authorized('staff') @ListWrite(expenses) writeExpense(write: any, @Ctx('em') em: any) {
    return store(write, em);
  }
  @Query(() => String) async own(@Rules() rules: any, @Ctx('em') em: any) {
    return JSON.stringify((await own(rules, em)) ?? null);
  }
  @Query(() => Expense) loaded(@Rules() rules: any, @Ctx('em') em: any) {
    return rules.find(em, Expense, { id: 2 });
  }
}

const exporter = new InMemorySpanExporter();
let app: App;
beforeAll(async () => {
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  const lists = { tripPage: trips, unitPage: units };
  app = await startApp({ sql: TABLES, entities, lists, resolvers: [Expenses], schema: { authChecker } });
});
afterAll(async () => {
  trace.disable();
  await app?.stop();
});
beforeEach(async () => {
  store = (write, em) => write.run(em);
  await app.database.query(ROWS);
});

async function dataOf(query: string, claims: object) {
  const { data, errors } = await app.ask(query, {}, claims);
  expect(errors && [errors[0].message, app.logs.at(-1)]).toBeUndefined();
  return Object.values<any>(data)[0];
}
const write = (text: string, claims: object) => app.ask(`mutation { ${text} }`, {}, claims);
const column = async (sql: string) => (await app.database.query(sql)).map((row) => Object.values(row)[0]);

describe('policies', () => {
  test('a caller reads its own rows, and those of the units below it', async () => {
    expect(await app.ids('expensePage', {}, { sub: 'chemist' })).toEqual([4]);
    expect(await app.ids('expensePage', {}, LEAD)).toEqual(expect.arrayContaining([1, 2, 3]));
    expect(await app.ids('expensePage', {}, LEAD)).not.toContain(4);
    expect(await app.ids('expensePage', {}, CHIEF)).toContain(4);
    expect(await app.ids('expensePage', {}, {})).toEqual([]);
  });

  test('a hidden row is not found, and a readable one is refused with the message of its rule', async () => {
    const rename = (id: number) =>
      write(`updateExpense(key: {id: ${id}}, version: 1, values: {title: "x"}) { id }`, CLERK);
    expect(outcomeOf(await rename(4))).toBe('NOT_FOUND');
    expect((await rename(2)).errors).toMatchObject([
      { message: 'It is no longer a draft.', extensions: { code: 'WRITE_REFUSED', reason: 'policy.denied' } },
    ]);
    expect(outcomeOf(await rename(1))).toBe('OK');
    expect(await column("select id from expense where title = 'x'")).toEqual([1]);
  });

  test('a subclass inherits the policies and visible', async () => {
    expect(await app.ids('tripPage', {}, CLERK)).toEqual([5]);
    expect(await app.ids('tripPage', {}, { sub: 'chemist' })).toEqual([]);
    const update = (values: string, claims: object) =>
      write(`updateTrip(key: {id: 5}, version: 1, values: ${values}) { id }`, claims).then(outcomeOf);
    expect(await update('{title: "x"}', LEAD)).toBe('policy.denied');
    expect(await update('{title: "moon"}', CLERK)).toBe('policy.denied');
    await app.database.query("update expense set grade = 'A'");
    const trip = '{ trip(key: {id: 5}) { grade can { updateTrip { allowed } } } }';
    expect(await dataOf(trip, LEAD)).toEqual({ grade: null, can: { updateTrip: { allowed: false } } });
    expect(await dataOf(trip, CLERK)).toEqual({ grade: 'A', can: { updateTrip: { allowed: true } } });
  });

  test('a read policy is ANDed with that of the class above', async () => {
    expect(await app.ids('expensePage', {}, CLERK)).toEqual([1, 2, 5]);
  });

  test('@Rules finds and counts only what the read policy shows', async () => {
    own = async (rules, em) => [
      (await rules.find(em, Expense, { id: 3 }))?.title,
      await em.transactional(
        async (inner: any) => (await rules.find(inner, Expense, { id: 2 }, { lock: true }))?.title,
      ),
      await rules.find(em, Expense, { id: 4 }),
      await rules.find(em, Trip, { id: 6 }),
      await (await rules.queryBuilder(em, Expense)).where({ id: 4 }).orWhere({ status: 'submitted' }).getCount(),
    ];
    expect(JSON.parse(await dataOf('{ own }', LEAD))).toEqual(['lunch', 'hotel', null, null, 2]);
  });

  test('a private relation is neither in the schema nor in lists', async () => {
    expect(Object.keys((app.schema.getType('Unit') as any).getFields())).toEqual(['id', 'name']);
    const lists = await dataOf('{ lists { name related { name } relations { name } children { name } } }', CHIEF);
    expect(lists).toContainEqual({ name: 'unitPage', related: [], relations: [], children: [] });
  });
});

describe('visible', () => {
  const read = (id: number, fields: string, claims: object) =>
    dataOf(`{ expense(key: {id: ${id}}) { ${fields} } }`, claims);

  test('masks and labels apply where the field is visible, and it is null elsewhere', async () => {
    const fields = 'phone grade gradeLabel';
    expect(await read(2, fields, CLERK)).toEqual({ phone: '138****0002', grade: 'B', gradeLabel: 'Second' });
    expect(await read(2, fields, CHIEF)).toEqual({ phone: null, grade: null, gradeLabel: null });
    expect(await app.ids('expensePage', where('grade', 'EQ', 'A'), LEAD)).toEqual([3]);
  });

  test('a field with @Authorized needs both', async () => {
    expect(await read(2, 'iban', { ...CLERK, roles: ['payroll'] })).toEqual({ iban: 'DE2' });
    expect(await read(2, 'iban', CHIEF)).toEqual({ iban: null });
    const { data, errors } = await app.ask('{ expense(key: {id: 2}) { iban } }', {}, CLERK);
    expect([data.expense?.iban ?? null, errors.length]).toEqual([null, 1]);
  });

  test('a getter has the stored entity, and selecting it does not uncover the field', async () => {
    expect(await read(2, 'heading grade', CLERK)).toEqual({ heading: 'hotel (B)', grade: 'B' });
    expect(await read(2, 'heading grade gradeLabel', LEAD)).toEqual({
      heading: 'hotel (B)',
      grade: null,
      gradeLabel: null,
    });
  });

  test("an entity from an author's resolver shows no such field, and has no can", async () => {
    const hidden = { title: 'hotel', phone: null, grade: null, gradeLabel: null };
    expect(await dataOf('{ loaded { title phone grade gradeLabel } }', LEAD)).toEqual(hidden);
    expect(outcomeOf(await app.ask('{ loaded { can { submitExpense { allowed } } } }', {}, LEAD))).toBe(
      'INTERNAL_SERVER_ERROR',
    );
  });
});

describe('actions', () => {
  test('before and after run around the change and the function', async () => {
    const seen: unknown[] = [];
    const look = async ({ em, keys }: any) =>
      seen.push([
        keys,
        ...(await em.execute('select status, (select count(*)::int from booking) as booked from expense where id = 2')),
      ]);
    store = (checked, em) => {
      seen.push([checked.action, checked.actionName]);
      return checked.run(em, { before: look, after: look });
    };
    const record = await dataOf('mutation { approveExpense(key: {id: 2}) { status decidedBy version } }', LEAD);
    expect(record).toEqual({ status: 'approved', decidedBy: 'lead', version: 2 });
    expect(seen).toEqual([
      ['action', 'approve'],
      [[{ id: 2 }], { status: 'submitted', booked: 0 }],
      [[{ id: 2 }], { status: 'approved', booked: 1 }],
    ]);
  });

  test('before is not called for a refused row, and a fault in after stores nothing', async () => {
    let calls = 0;
    const after = () => Promise.reject(new GraphQLError('No budget.', { extensions: { code: 'NO_BUDGET' } }));
    store = (checked, em) => checked.run(em, { before: () => calls++, after });
    expect(outcomeOf(await write('approveExpenseMany(keys: [{id: 2}, {id: 3}]) { id }', LEAD))).toBe('policy.denied');
    expect(calls).toBe(0);
    expect(outcomeOf(await write('approveExpense(key: {id: 2}) { id }', LEAD))).toBe('NO_BUDGET');
    expect(await column("select id from expense where status = 'approved' union all select * from booking")).toEqual(
      [],
    );
  });

  test('the rows of a batch share its values, and one can refuse a field', async () => {
    store = ({ rows }) => rows[1].refuse('comment', `${rows[1].key.id}: ${rows[1].values.comment}`);
    const { errors } = await write(
      'rejectExpenseMany(keys: [{id: 2}, {id: 4}], values: {comment: "no"}) { id }',
      CHIEF,
    );
    expect(errors).toMatchObject([{ message: '4: no', extensions: { inputPath: ['values', 'comment'] } }]);
  });

  test('a record that leaves the read policy is null', async () => {
    expect(await dataOf('mutation { handOverExpense(key: {id: 1}) { heading } }', CLERK)).toBeNull();
    expect(await column('select owner from expense where id = 1')).toEqual(['chemist']);
  });

  test('can answers for rules, roles and the @Authorized of the method', async () => {
    const can = async (id: number, claims: object) =>
      (await dataOf(`{ expense(key: {id: ${id}}) { can { approveExpense { allowed message } } } }`, claims)).can
        .approveExpense;
    expect(await can(2, LEAD)).toEqual({ allowed: true, message: null });
    expect(await can(3, LEAD)).toEqual({ allowed: false, message: 'Someone else decides yours.' });
    for (const roles of [['staff'], ['manager']]) {
      expect(await can(2, { ...LEAD, roles })).toEqual({ allowed: false, message: null });
      expect(outcomeOf(await write('approveExpense(key: {id: 2}) { id }', { ...LEAD, roles }))).not.toBe('OK');
    }
  });
});

describe('what clients are told', () => {
  const described = async (members: string, claims: object, name = 'expensePage') =>
    (await dataOf(`{ lists { name ${members} } }`, claims)).find((list: any) => list.name === name);

  test('lists describes the actions that the roles allow', async () => {
    const members = 'can writes { action name mutations fields { name required nullable hiddenOnSomeRows } }';
    expect((await described(members, LEAD)).writes).toContainEqual({
      action: 'ACTION',
      name: 'reject',
      mutations: ['rejectExpense', 'rejectExpenseMany'],
      fields: [
        { name: 'comment', required: true, nullable: false, hiddenOnSomeRows: false },
        { name: 'grade', required: false, nullable: true, hiddenOnSomeRows: true },
      ],
    });
    const { can, writes } = await described(members, CLERK);
    expect(writes.map(({ name }: any) => name)).toEqual([null, null, null, 'submit', 'handOver']);
    expect(can).toEqual(['updateExpense', 'deleteExpense', 'submitExpense', 'handOverExpense']);
    expect(await described(members, { sub: 'clerk' })).toMatchObject({ can: [], writes: [] });
    expect(await described(members, CLERK, 'unitPage')).toMatchObject({ can: null });
  });

  test('lists marks the columns that some rows hide, which keep their filters', async () => {
    const { columns } = await described('columns { path filter hiddenOnSomeRows }', CLERK);
    expect(columns.filter((each: any) => each.hiddenOnSomeRows)).toMatchObject([
      { path: ['phone'] },
      { path: ['grade'], filter: 'grade' },
      { path: ['gradeLabel'] },
    ]);
  });

  test('the code generator types each action', () => {
    const generated = plugin(app.schema);
    expect(generated).toContain('submitExpenseMany: { keys: Array<{ id: number }> };');
    expect(generated).toContain(
      'rejectExpense: { key: { id: number }; version?: number | string | null; values: { comment: string; grade?: string | null } };',
    );
    expect(printSchema(app.schema)).toContain('POLICY_DENIED');
  });

  test('the trace names an action, its function call and a refusal, and holds no claim', async () => {
    const sub = 'zebra7741';
    await app.database.query(`update unit set head = '${sub}' where id = 1`);
    exporter.reset();
    await dataOf('mutation { approveExpense(key: {id: 2}) { grade can { submitExpense { allowed } } } }', {
      ...LEAD,
      sub,
    });
    await write('approveExpense(key: {id: 1}) { id }', { ...LEAD, sub });
    await app.ids('expensePage', where('grade', 'EQ', 'A'), { sub });
    const spans = exporter.getFinishedSpans().map(({ name, attributes }) => ({ name, ...attributes }));
    expect(spans).toContainEqual(expect.objectContaining({ name: 'sql call', 'query.statement.kind': 'call' }));
    expect(spans.filter(({ name }) => name === 'write approveExpense')).toMatchObject([
      { 'query.rows': 1 },
      { 'query.reject': 'policy.denied' },
    ]);
    expect(app.logs.at(-1)).toMatchObject({ write: 'approveExpense', reason: 'policy.denied' });
    expect(JSON.stringify([spans, app.logs])).not.toContain(sub);
  });
});

describe('querygate/testing', () => {
  const as = ({ roles, ...claims }: typeof LEAD) => ({ orm: app.orm, caller: { claims, roles } });

  test('checkWrite takes an action by its name', async () => {
    const checked = checkWrite(expenses, 'approve', { keys: [{ id: 2 }] }, as(LEAD));
    expect(checked).toMatchObject({ action: 'action', actionName: 'approve' });
    expect(checked.columns).toEqual([{ status: 'approved', decided_by: 'lead' }]);
    expect(await checked.run(app.orm.em.fork())).toEqual([{ id: 2 }]);
    const key = { id: 2 };
    expect(() => checkWrite(expenses, 'approve', { key }, as(CLERK))).toThrow('approve needs a role');
    expect(() => checkWrite(expenses, 'reject', { key, values: { comment: ' ' } }, as(LEAD))).toThrow(
      'reject needs "comment"',
    );
    expect(() => checkWrite(expenses, 'aprove', { key }, as(LEAD))).toThrow('Did you mean "approve"?');
    expect(() => checkWrite(expenses, 'action', { key }, as(LEAD))).toThrow('has no write "action"');
  });

  test("checkRequest's statement has the read policy and visible", async () => {
    const query = checkRequest(expenses, {}, as(LEAD));
    await query.page(app.orm.em.fork());
    const [{ sql, params }] = query.statements;
    const rows = JSON.stringify(await app.database.query(sql, params));
    expect(['hotel', '13800000003', 'flask', '13800000002'].filter((text) => rows.includes(text))).toEqual([
      'hotel',
      '13800000003',
    ]);
  });
});
