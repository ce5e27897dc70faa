import 'reflect-metadata';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { actionMeta, reactAdminProvider, refineProvider } from '../../src/client/providers/index.js';
import { CHIEF, CLERK, LEAD, ROWS, TABLES, authChecker, entities, expenses } from '../library/expenses.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { CASES_SECRET, signClaims } from '../support/cases.js';

let app: App;
beforeAll(async () => {
  app = await startApp({ sql: TABLES, entities, lists: { expensePage: expenses }, schema: { authChecker } });
});
afterAll(() => app?.stop());
beforeEach(() => app.database.query(ROWS));

const resource = 'expensePage';
const optionsOf = (claims: object) => ({
  url: app.url,
  headers: { authorization: `Bearer ${signClaims(claims, CASES_SECRET)}` },
});
const column = async (sql: string) => (await app.database.query(sql)).map((row) => Object.values(row)[0]);
const withStatus = (status: string) => column(`select id from expense where status = '${status}' order by id`);

/** The two providers behind the same calls. */
const PROVIDERS = {
  'react-admin'(claims: object) {
    const provider = reactAdminProvider(optionsOf(claims));
    return {
      list: (meta?: object) => provider.getList<any>(resource, { meta }),
      one: (id: number, meta?: object) => provider.getOne<any>(resource, { id, meta }),
      create: (data: object) => provider.create<any>(resource, { data }),
      update: (id: number, data: object, meta?: object, previousData?: object) =>
        provider.update<any>(resource, { id, data, meta, previousData }),
      many: async (ids: number[], data: object, meta: object) =>
        (await provider.updateMany(resource, { ids, data, meta })).data,
      remove: (ids: number[]) => provider.deleteMany(resource, { ids }),
    };
  },
  Refine(claims: object) {
    const provider = refineProvider(optionsOf(claims));
    return {
      list: (meta?: object) => provider.getList<any>({ resource, meta }),
      one: (id: number, meta?: object) => provider.getOne<any>({ resource, id, meta }),
      create: (variables: object) => provider.create<any>({ resource, variables }),
      update: (id: number, variables: object, meta?: object, _previous?: object) =>
        provider.update<any>({ resource, id, variables, meta }),
      many: async (ids: number[], variables: object, meta: object) =>
        (await provider.updateMany({ resource, ids, variables, meta })).data.map(({ id }) => id),
      remove: (ids: number[]) => provider.deleteMany({ resource, ids }),
    };
  },
};

describe.each(Object.entries(PROVIDERS))('%s', (_, as) => {
  test('runs an action on one record, and on many', async () => {
    const { data } = await as(LEAD).update(2, {}, actionMeta('approve'));
    expect(data).toMatchObject({ id: 2, status: 'approved', decidedBy: 'lead' });
    expect(await as(CHIEF).many([4, 3, 4], { comment: 'Too dear.' }, actionMeta('reject'))).toEqual([4, 3]);
    expect(await column("select comment from expense where status = 'rejected'")).toEqual(['Too dear.', 'Too dear.']);
    expect(await as(CHIEF).many([], {}, actionMeta('approve'))).toEqual([]);
  });

  test("a refusal has the rule's message, and a status that signs nobody out", async () => {
    const own = { status: 400, code: 'WRITE_REFUSED', message: 'Someone else decides yours.', body: {} };
    await expect(as(LEAD).update(3, {}, actionMeta('approve'))).rejects.toMatchObject(own);
    await expect(as(LEAD).many([2, 3], {}, actionMeta('approve'))).rejects.toMatchObject(own);
    expect(await withStatus('approved')).toEqual([]);
    const closed = { status: 400, message: 'It is no longer a draft.' };
    await expect(as(CLERK).update(2, { title: 'x' })).rejects.toMatchObject(closed);
    await expect(as(CLERK).remove([2])).rejects.toMatchObject(closed);
  });

  test("a record that leaves the caller's sight is a success", async () => {
    expect(await as(CLERK).update(1, {}, actionMeta('handOver'))).toEqual({ data: { id: 1 } });
    expect(await as(CLERK).many([5], {}, actionMeta('handOver'))).toEqual([5]);
    expect(await column("select id from expense where owner = 'chemist' order by id")).toEqual([1, 4, 5]);
  });

  test('a missing or foreign field is an error on that field', async () => {
    for (const values of [{}, { comment: ' ' }, { comment: null }]) {
      const errors = { comment: expect.stringContaining('"comment"') };
      await expect(as(LEAD).update(2, values, actionMeta('reject'))).rejects.toMatchObject({ errors });
      await expect(as(LEAD).many([2], values, actionMeta('reject'))).rejects.toMatchObject({ errors });
    }
    const errors = { title: '"title" cannot be changed.' };
    await expect(as(LEAD).update(2, { title: 'x' }, actionMeta('approve'))).rejects.toMatchObject({ errors });
    await expect(as(LEAD).many([2], { title: 'x' }, actionMeta('approve'))).rejects.toMatchObject({ errors });
  });

  test("an action that is closed, unknown or only named as text, as by a URL's parameter, does not run", async () => {
    await expect(as(CLERK).update(2, {}, actionMeta('approve'))).rejects.toMatchObject({ status: 403 });
    await expect(as(LEAD).update(2, {}, actionMeta('aprove'))).rejects.toMatchObject({ status: 405 });
    for (const name of ['delete', 'a b'])
      await expect(as(CLERK).update(1, {}, actionMeta(name))).rejects.toThrow('name of an action');
    await expect(as(LEAD).update(2, {}, { action: 'approve' })).rejects.toThrow('actionMeta("approve")');
    await as(LEAD).update(2, {}, { action: { name: 'approve', isAction: 'true' } });
    expect(await withStatus('approved')).toEqual([]);
  });

  test('a record that has changed since it was shown is not approved', async () => {
    const provider = as(LEAD);
    const { data } = await provider.one(2);
    await app.database.query('update expense set version = 2');
    await expect(provider.update(2, {}, actionMeta('approve'), data)).rejects.toMatchObject({ status: 409 });
  });

  test("a form's record goes through an action without the fields that visible hid", async () => {
    const provider = as(LEAD);
    const { data } = await provider.one(2, { fields: ['can'] });
    await provider.update(2, { ...data, grade: '', comment: 'No.' }, actionMeta('reject'), data);
    expect(await column("select grade || comment from expense where status = 'rejected'")).toEqual(['BNo.']);
  });

  test('a copy of a record leaves out the fields that visible hid', async () => {
    const provider = as(LEAD);
    const { data } = await provider.one(2);
    await app.database.query("alter table expense alter grade set default 'B'");
    const created = await provider
      .create({ ...data, id: undefined })
      .finally(() => app.database.query('alter table expense alter grade drop default'));
    expect(created.data).toMatchObject({ title: 'hotel', grade: 'B' });
  });

  test('a visible value can be cleared', async () => {
    expect((await as(CLERK).update(1, { grade: null })).data.grade).toBeNull();
  });

  test('records bring can only when it is asked for, and a form may send it back', async () => {
    const provider = as(CLERK);
    expect((await provider.list()).data[0]).not.toHaveProperty('can');
    const { data } = await provider.list({ fields: ['can'] });
    expect(Object.keys(data[1].can)).toEqual(['updateExpense', 'deleteExpense', 'submitExpense', 'handOverExpense']);
    expect(data[1].can.submitExpense).toEqual({ allowed: false, message: 'It is no longer a draft.' });
    expect(
      (await provider.update(1, { ...data[0], can: data[1].can, title: 'cab' }, undefined, data[0])).data.title,
    ).toBe('cab');
    const submitted = await provider.update(1, {}, { ...actionMeta('submit'), fields: ['can'] });
    expect(submitted.data.can.submitExpense.allowed).toBe(false);
  });
});
