import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, jest, test } from '@jest/globals';
import { parse } from 'graphql';
import { agGridColumns, fromAgGrid, fromMuiDataGrid, fromProTable } from '../../src/client/adapters/index.js';
import { failureOf } from '../../src/client/index.js';
import { listClient, reactAdminProvider, refineProvider } from '../../src/client/providers/index.js';
import { bearer, startShop } from './shop.js';

const headers = bearer({ sub: 'u1' });
const realFetch = fetch;
let shop, admin, refine, fetched, queried;

beforeAll(async () => {
  shop = await startShop();
  queried = jest.spyOn(shop, 'query');
});
afterAll(() => shop?.stop());
beforeEach(() => {
  fetched = jest.spyOn(globalThis, 'fetch');
  admin = reactAdminProvider({ url: shop.url, headers });
  refine = refineProvider({ url: shop.url, headers });
});
afterEach(async () => {
  const mayHaveWritten = written().length + queried.mock.calls.length > 0;
  fetched.mockRestore();
  queried.mockClear();
  if (mayHaveWritten) await shop.reset();
});

const sent = (start: string) =>
  fetched.mock.calls.map(([, { body }]) => JSON.parse(body ?? '{}')).filter(({ query }) => query?.startsWith(start));
const written = () => sent('mutation').map(({ variables }) => variables);
const idsOf = async (result) => (await result).data.map(({ id }) => id);
const errorOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It was not refused.')),
    (error) => error,
  );
const fieldErrors = async (promise) => ({ ...(await errorOf(promise)).body.errors, root: undefined });
/** Runs `meddle` just before the provider's nth mutation is sent. */
function beforeMutation(nth: number, meddle: () => unknown) {
  fetched.mockImplementation(async (url, init) => {
    if (init.body.includes('"mutation') && written().length === nth) await meddle();
    return realFetch(url, init);
  });
}
const range = (from: number, to: number) =>
  Array.from({ length: Math.abs(to - from) + 1 }, (_, at) => from + at * Math.sign(to - from));
const stored = async (columns: string, id = 1) =>
  (await shop.query(`select ${columns} from product where id = ${id}`))[0];
const load = async (id: unknown = 1, resource = 'productPage') => (await admin.getOne(resource, { id })).data;
const save = async (changes: object, id: unknown = 1, resource = 'productPage') => {
  const previousData = await load(id, resource);
  return (
    await admin.update(resource, {
      id,
      previousData,
      data: { ...structuredClone({ ...previousData, attrs: undefined }), ...changes },
    })
  ).data;
};

describe('react-admin reads', () => {
  test('a record has its columns, its parents, its links as ids and its children', async () => {
    const record = await load('1');
    expect(record).toMatchObject({
      id: 1,
      price: '10.00',
      contact: '138****0001',
      brand: { code: 'acme', name: 'Acme' },
      colours: [1, 2],
      sizes: [
        { id: 1, label: 'S' },
        { id: 2, label: 'M' },
      ],
    });
    expect(Object.keys(record).filter((name) => ['pin', 'cost'].includes(name))).toEqual([]);
    const { data } = await admin.getOne('productPage', { id: 2, meta: { fields: [{ colours: ['name'] }] } });
    expect(data.colours).toEqual([{ id: 2, name: 'blue' }]);
  });

  test.each([
    [{ q: 'LAMP' }, [1, 3]],
    [{ name: 'Lamp', note: '', sku: undefined, q: '' }, [1]],
    [{ name_q: '5%' }, [3]],
    [{ name_startswith: 'LA', price_gte: 30 }, [3]],
    [{ price_gt: '10', price_lte: 30 }, [3]],
    [{ price_between: [null, 30] }, [1, 3]],
    [{ id: [3, 1] }, [1, 3]],
    [{ id: [] }, []],
    [{ id_neq_any: [] }, [1, 2, 3]],
    [{ id_neq: [1, 2] }, [3]],
    [{ sku: ['A1', 'A2'] }, [1, 2]],
    [{ note: null }, [2]],
    [{ note: ['old', null] }, [1, 2]],
    [{ note_is_null: false }, [1, 3]],
    [{ active: false }, [2]],
    [{ brand: { name: 'Zed' } }, [3]],
    [{ 'brand.name_ne': 'Zed' }, [1]],
    [{ brand: 'acme' }, [1]],
    [{ colours: [2] }, [1, 2]],
    [{ sizes: { width_gte: 3 } }, [2]],
    [{ sizes: { label_ne: 'S' } }, [2, 3]],
    [{ tags: 'a' }, [1]],
    [{ tags: ['a', 'b'] }, [1, 2]],
    [{ tags_inc: ['a', 'b'] }, [1]],
    [{ tags_ninc_any: ['a'] }, [2, 3]],
    [{ attrs: { k: 'w' } }, [3]],
    [{ born: new Date(2026, 0, 31) }, [1]],
    // 02:00 UTC is the evening before in the tests' zone.
    [{ seen: '2026-01-31' }, [1]],
  ])('the filter %j finds %j', async (filter, ids) => {
    expect(await idsOf(admin.getList('productPage', { filter }))).toEqual(ids);
  });

  test.each([
    [{ filter: { nmae: 'x' } }, /"nmae".*"name"/],
    [{ filter: { stock_lt: 1 } }, /LT/],
    [{ filter: { price: NaN } }, /price/],
    [{ filter: { price_between: 1 } }, /two ends/],
    [{ filter: { q: {} } }, /must be text/],
    [{ sort: { field: 'name', order: 'ASC' } }, /"name"/],
    [{ pagination: { page: 0, perPage: 5 } }, /from 1/],
    [{ meta: { fields: ['a { b }'] } }, /meta.fields/],
  ])('%j is refused', async (params, message) => {
    expect(await errorOf(admin.getList('productPage', params))).toMatchObject({
      status: 400,
      message: expect.stringMatching(message),
    });
  });

  test('a column sorts by the order that is on it', async () => {
    expect(await idsOf(admin.getList('productPage', { sort: { field: 'brand.name', order: 'DESC' } }))).toEqual([
      2, 3, 1,
    ]);
  });

  test.each([
    [2, 5, 'ASC', range(6, 10)],
    [2, 45, 'ASC', range(46, 90)],
    [3, 50, 'ASC', range(101, 130)],
    [1, 25, 'DESC', range(130, 106)],
    [19, 7, 'DESC', range(4, 1)],
    [20, 7, 'DESC', []],
    [1, -1, 'DESC', range(130, 1)],
  ])('page %i of %i by id %s, from a list of small pages and no orders', async (page, perPage, order, ids) => {
    const result = await admin.getList('counterPage', { pagination: { page, perPage }, sort: { field: 'id', order } });
    expect([await idsOf(result), result.total]).toEqual([ids, 130]);
  });

  test.each(['counterPage', 'plainCounterPage'])(
    'getMany on %s passes every limit, and keeps the order',
    async (resource) => {
      expect(await idsOf(admin.getMany(resource, { ids: [999, 'x', ...range(130, 1), '5'] }))).toEqual(range(130, 1));
      expect(await idsOf(admin.getMany(resource, { ids: [] }))).toEqual([]);
    },
  );

  test('a page with more children than a reply may hold comes without them', async () => {
    await shop.query(`insert into size (product_id, label) select 2, 'x' from generate_series(1, 100001)`);
    const { data } = await admin.getList('productPage', {});
    expect(data.map(({ name, sizes }) => [name, sizes])).toEqual([
      ['Lamp', undefined],
      ['Desk', undefined],
      ['lamp 5%', undefined],
    ]);
    expect(failureOf(await errorOf(load(2)))?.reason).toBe('result.size');
  });

  test.each(['ASC', 'DESC'])("react-admin's own sort, id %s, gives a list's default order", async (order) => {
    expect(await idsOf(admin.getList('memoPage', { sort: { field: 'id', order } }))).toEqual([2, 1]);
  });

  test('a reference heeds case, though its filter does not', async () => {
    const refer = (id) => idsOf(admin.getManyReference('memoPage', { target: 'brandCode', id }));
    expect([await refer('zed'), await refer('ZED')]).toEqual([[1], []]);
  });

  test('a foreign key is found by the path to its target', async () => {
    expect(await idsOf(admin.getManyReference('sizePage', { target: 'product.id', id: 2 }))).toEqual([3]);
    expect(await idsOf(admin.getList('sizePage', { filter: { product: 1 } }))).toEqual([1, 2]);
  });

  test('getManyReference adds its target to the filter', async () => {
    const refer = (target, id, filter = {}) => idsOf(admin.getManyReference('productPage', { target, id, filter }));
    expect(await refer('colours', 2)).toEqual([1, 2]);
    expect(await refer('colours', 2, { q: 'desk' })).toEqual([2]);
    expect(await refer('brand.code', 'zed')).toEqual([3]);
    expect(await refer('brand.code', undefined)).toEqual([]);
  });
});

describe('ids', () => {
  test('a key of another name is the id, and a column named id moves aside', async () => {
    expect(await load('acme', 'brandPage')).toEqual({ id: 'acme', code: 'acme', id_: 7, name: 'Acme' });
    await save({ id_: 8 }, 'zed', 'brandPage');
    expect(written()).toEqual([{ key: { code: 'zed' }, values: { id: 8 } }]);
    expect(await idsOf(admin.getList('brandPage', { filter: { id_: 8 } }))).toEqual(['zed']);
    expect(await idsOf(admin.getList('brandPage', { filter: { id: 'acme' } }))).toEqual(['acme']);
    expect(await idsOf(admin.getList('brandPage', { sort: { field: 'id', order: 'DESC' } }))).toEqual(['zed', 'acme']);
    expect(await fieldErrors(save({ id_: 'x' }, 'zed', 'brandPage'))).toEqual({ id_: expect.any(String) });
  });

  test('a composite key is one id, in every method', async () => {
    const ids = await idsOf(admin.getList('shelfPage', { sort: { field: 'id', order: 'DESC' } }));
    expect(ids).toEqual(['[2,"c"]', '[1,"c"]', '[1,"a,\\"b"]']);
    for (const resource of ['shelfPage', 'shelfViewPage']) {
      expect(await idsOf(admin.getMany(resource, { ids }))).toEqual(ids);
      expect(await idsOf(admin.getList(resource, { filter: { id: [ids[0], ids[2], 'junk'] } }))).toEqual([
        ids[2],
        ids[0],
      ]);
    }
    await save({ load: 11 }, ids[2], 'shelfPage');
    expect((await admin.create('shelfPage', { data: { aisle: '3', place: 'd' } })).data.id).toBe('[3,"d"]');
    await admin.deleteMany('shelfPage', { ids: ids.slice(0, 2) });
    expect(await shop.query('select aisle, load from shelf order by 1')).toEqual([
      { aisle: 1, load: 11 },
      { aisle: 3, load: null },
    ]);
  });

  test("a filter that only has the key's name does not choose the rows to delete", async () => {
    await admin.deleteMany('crossedPage', { ids: [1, 3] });
    expect(await shop.query('select id from size')).toEqual([{ id: 2 }]);
  });

  test("nor does it stand for the id or a reference, though a field's own filter does", async () => {
    for (const refused of [
      () => admin.getList('crossedPage', { filter: { id: 1 } }),
      () => admin.getManyReference('crossedPage', { target: 'id', id: 1 }),
    ])
      expect((await errorOf(refused())).message).toMatch(/on another field/);
    expect(await idsOf(admin.getManyReference('crossedPage', { target: 'productId', id: 1 }))).toEqual([1, 2]);
  });

  test('a bigint key keeps its digits', async () => {
    await save({ title: 'new' }, '9007199254740993', 'eventPage');
    expect(await shop.query('select title from event order by id')).toEqual([{ title: 'even' }, { title: 'new' }]);
    expect((await errorOf(load(2 ** 53, 'eventPage'))).message).toMatch(/lost digits/);
  });

  test.each([
    ['productPage', 99],
    ['productPage', 'x'],
    ['eventPage', 'x'],
    ['shelfPage', '[1]'],
  ])('%s has no %j', async (resource, id) => {
    expect(await errorOf(load(id, resource))).toMatchObject({ status: 404, statusCode: 404 });
  });
});

describe('react-admin writes', () => {
  test('only what changed and may be written is sent', async () => {
    const record = await save({
      name: 'Light',
      cost: '1',
      price: 10,
      stock: '5',
      pin: '',
      note: undefined,
      born: new Date(2026, 0, 31),
      seen: new Date('2026-02-01T02:00:00.123Z'),
      attrs: { k: 'v', n: { rawJSON: '912345678901234567' } },
      colours: ['2', { id: 1 }],
    });
    expect(written()).toEqual([{ key: { id: 1 }, version: 1, values: { name: 'Light' } }]);
    expect(record).toMatchObject({ name: 'Light', sku: 'A1', version: 2 });
  });

  test('an unchanged form writes nothing, and an edit that cannot be written is never left out', async () => {
    expect(await save({})).toMatchObject({ id: 1, version: 1 });
    const message = '"sku" cannot be changed.';
    for (const refused of [
      () => save({ sku: 'B1' }),
      () => save({ sku: 'B1', name: 'Light' }),
      () => admin.updateMany('productPage', { ids: [1], data: { sku: 'B1', name: 'Light' } }),
    ])
      expect((await errorOf(refused())).body.errors).toEqual({ sku: message, root: { serverError: message } });
    expect(await fieldErrors(save({ name: 'Light', brand: { code: 'acme', name: 'Other' } }))).toEqual({
      brand: { name: '"brand.name" cannot be changed.' },
    });
    expect(await fieldErrors(save({ nmae: 'Light' }))).toEqual({ nmae: '"nmae" cannot be changed.' });
    expect(written()).toEqual([]);
  });

  test('nor is such an edit of a child, of a linked row or of a relation that was only selected', async () => {
    const [small, medium] = (await load()).sizes;
    const sizes = [medium, { ...small, productId: 2 }];
    const message = '"sizes.1.productId" cannot be changed.';
    for (const refused of [
      () => save({ sizes }),
      () => save({ name: 'Light', sizes: [{ ...medium, width: 9 }, sizes[1]] }),
      () => admin.update('productPage', { id: 1, previousData: { version: 1 }, data: { sizes } }),
      () => admin.updateMany('productPage', { ids: [1], data: { sizes } }),
    ])
      expect(await fieldErrors(refused())).toEqual({ sizes: [undefined, { productId: message }] });
    expect((await errorOf(refine.update({ resource: 'productPage', id: 1, variables: { sizes } }))).errors).toEqual({
      'sizes.1.productId': message,
    });

    const refusedAt = async (resource, id, fields, changes) => {
      const previousData = (await admin.getOne(resource, { id, meta: { fields } })).data;
      const data = { ...previousData, ...changes };
      return Object.keys((await errorOf(admin.update(resource, { id, previousData, data }))).errors);
    };
    expect(await refusedAt('productPage', 1, [], { sizes: [{ ...small, lable: 'L' }, medium] })).toEqual([
      'sizes.0.lable',
    ]);
    expect(
      await refusedAt('productPage', 2, [{ colours: ['name'] }, { sizes: [{ product: ['sku'] }] }], {
        name: 'Table',
        colours: [{ id: 2, name: 'navy' }],
        sizes: [{ id: 3, product: { sku: 'B2' } }],
      }),
    ).toEqual(['colours.0.name', 'sizes.0.product']);
    expect(await refusedAt('brandPage', 'acme', ['products'], { name: 'New', products: [1, 2] })).toEqual(['products']);
    expect(written()).toEqual([]);

    // A field as an input gives it back is no edit, and a new child is like a new record.
    await save({
      sizes: [
        { ...small, productId: '1', width: 7, isOpen: true },
        { label: 'XL', productId: 2 },
      ],
    });
    expect(written()[0].values).toEqual({ sizes: [{ id: 1, width: 7, version: 1 }, { label: 'XL' }] });
  });

  test('long numbers in JSON keep every digit through both providers, or are refused', async () => {
    const numbers = '"a": 12345678901234567890, "b": [0.12345678901234567890123]';
    await shop.query(`update product set attrs = '{${numbers}}' where id = 1`);
    await save({ attrs: { ...(await load()).attrs, c: 98765432109876543210n } });
    const { attrs } = (await refine.getOne({ resource: 'productPage', id: 1 })).data;
    await refine.update({ resource: 'productPage', id: 1, variables: { attrs: { ...attrs, d: 1 } } });
    expect(await stored('attrs::text')).toEqual({ attrs: `{${numbers}, "c": 98765432109876543210, "d": 1}` });
    expect(await idsOf(admin.getList('productPage', { filter: { attrs: { a: 12345678901234567890n } } }))).toEqual([1]);
    expect(await fieldErrors(save({ attrs: attrs.b[0] }))).toEqual({ attrs: expect.stringMatching(/lose digits/) });
  });

  test('what inputs make of a value that nobody edited is not saved', async () => {
    // DateTimeInput gives its minute on losing focus, and an emptied TextInput gives null.
    await save({ seen: '2026-01-31T22:30', pin: null });
    await save({ note: '', attrs: '', contact: '' }, 2);
    await save({ note: null }, 3);
    await save({ body: 'b\nc', hour: '10:00' }, 1, 'memoPage');
    expect(written()).toEqual([]);
    await save({ seen: '2026-01-31T22:31' });
    await admin.update('productPage', { id: 1, data: { pin: null } });
    await admin.updateMany('productPage', { ids: [3], data: { note: null, stock: 1 } });
    expect(written()).toMatchObject([
      { values: { seen: '2026-02-01T02:01:00Z' } },
      { values: { pin: null } },
      { changes: [{ values: { note: null } }] },
    ]);
  });

  test('an array takes dates from a picker, and blank text clears it or a foreign key', async () => {
    const edit = (changes) => save(changes, 1, 'memoPage');
    expect(await edit({ days: [new Date(2026, 1, 1)] })).toMatchObject({ days: ['2026-02-01'] });
    expect(await edit({ days: '', brandCode: '' })).toMatchObject({ days: null, brandCode: null });
  });

  test('links and children that others changed while the form was open stay as they left them', async () => {
    const previousData = await load();
    await shop.query(`
      insert into size values (9, 1, 'XS', 0);
      update product_colour set colour_id = 3 where product_id = 1 and colour_id = 1`);
    const data = { ...previousData, colours: [1], sizes: [previousData.sizes[1]] };
    expect((await admin.update('productPage', { id: 1, previousData, data })).data).toMatchObject({
      colours: [3],
      sizes: [{ id: 2 }, { id: 9, label: 'XS' }],
    });
  });

  test("a form's values take their columns' types, in the browser's zone", async () => {
    const attrs = { ...(await load()).attrs, k: 'new' };
    await save({
      note: null,
      price: 12.5,
      stock: '',
      active: 'false',
      seen: '2026-01-31T23:00',
      pin: 'p2',
      brand: 'zed',
      attrs,
    });
    expect(await stored('note, price, stock, active, pin, contact, brand_code, attrs::text')).toEqual({
      note: null,
      price: '12.50',
      stock: null,
      active: false,
      pin: 'p2',
      contact: '13800000001',
      brand_code: 'zed',
      attrs: '{"k": "new", "n": 912345678901234567}',
    });
    expect((await stored('seen')).seen.toISOString()).toBe('2026-02-01T02:30:00.000Z');
    await save({ brand: { code: null, name: 'Zed' } });
    expect(await stored('brand_code')).toEqual({ brand_code: null });
  });

  test('links are replaced, and each child is sent with its key and its changes', async () => {
    const [small] = (await load()).sizes;
    const record = await save({ colours: [3], sizes: [small, { label: 'XL', width: '9' }] });
    expect(written()[0].values).toEqual({ colours: [{ id: 3 }], sizes: [{ id: 1 }, { label: 'XL', width: 9 }] });
    expect(record).toMatchObject({ colours: [3], sizes: [small, { id: 101, label: 'XL' }] });
    await save({ sizes: [{ ...small, width: 4 }] });
    expect(written()[1].values).toEqual({ sizes: [{ id: 1, width: 4, version: 1 }] });
  });

  test('a new row takes defaults for what is absent, and a copy of a record is a new row', async () => {
    const create = async (data) => (await admin.create('productPage', { data })).data;
    expect(await create({ sku: 'B1', name: 'a', active: null, price: '' })).toMatchObject({
      id: 101,
      note: 'none',
      active: true,
    });
    expect(await create({ sku: 'B2', name: 'b', note: null })).toMatchObject({ note: null });
    expect(await create({ ...(await load()), sku: 'B3' })).toMatchObject({
      id: 103,
      colours: [1, 2],
      sizes: [{ id: 101 }, { id: 102 }],
    });
  });

  const text = expect.any(String);
  test.each([
    [
      { price: '1.005', stock: -1 },
      { price: text, stock: text },
    ],
    [
      { stock: '1.5', active: 'maybe' },
      { stock: text, active: text },
    ],
    [{ name: null }, { name: text }],
    [{ state: 'NEITHER' }, { state: expect.stringMatching(/NEITHER/) }],
    [{ seen: '2026-02-30T10:00' }, { seen: text }],
    [{ colours: [1, 99] }, { colours: text }],
    [{ brand: 'nobody' }, { brand: text }],
    [{ brand: { code: 'nobody' } }, { brand: { code: text } }],
    [{ sizes: [{ id: 1 }, { label: 'too long' }] }, { sizes: [undefined, { label: text }] }],
  ])("%j is refused on the form's fields", async (changes, errors) => {
    const error = await errorOf(save(changes));
    expect([error.status, error.body.errors]).toEqual([400, { ...errors, root: { serverError: error.message } }]);
    expect(await stored('version')).toEqual({ version: 1 });
  });

  test('a missing or taken value of a new row is on its field', async () => {
    expect(await fieldErrors(admin.create('productPage', { data: { name: null } }))).toEqual({
      sku: text,
      name: text,
    });
    const taken = await errorOf(admin.create('productPage', { data: { sku: 'A1', name: 'x' } }));
    expect([taken.body.errors, failureOf(taken)?.reason]).toEqual([
      { sku: text, root: { serverError: text } },
      'unique.conflict',
    ]);
  });

  test('a stale version is 409, with no field errors to hide its message', async () => {
    const previousData = await load();
    await save({ note: 'theirs' });
    const error = await errorOf(
      admin.update('productPage', { id: 1, previousData, data: { ...previousData, name: 'mine' } }),
    );
    expect([error.status, error.code, error.body]).toEqual([409, 'STALE_VERSION', {}]);
    expect(await errorOf(admin.delete('productPage', { id: 1, previousData }))).toMatchObject({ status: 409 });
    expect((await admin.delete('productPage', { id: 1 })).data).toMatchObject({ id: 1, note: 'theirs' });
  });

  test('updateMany and deleteMany find the versions, and do all or nothing', async () => {
    expect(await admin.updateMany('productPage', { ids: [1, 2, 3], data: { active: true } })).toEqual({
      data: [1, 2, 3],
    });
    expect(written()).toEqual([{ changes: [{ key: { id: 2 }, version: 3, values: { active: true } }] }]);
    expect(await errorOf(admin.deleteMany('productPage', { ids: [1, 99] }))).toMatchObject({ status: 404 });
    expect(await admin.deleteMany('productPage', { ids: [1, '1', 2] })).toEqual({ data: [1, 2] });
    expect(await shop.query('select id from product')).toEqual([{ id: 3 }]);
  });

  test.each([
    ['counterPage', 3],
    ['bulkCounterPage', 1],
  ])('deleteMany of 120 on %s takes %i operations', async (resource, count) => {
    await admin.deleteMany(resource, { ids: range(1, 120) });
    expect(written()).toHaveLength(count);
    expect(await shop.query('select min(id) from counter')).toEqual([{ min: 121 }]);
  });

  const remove = (id) => () => shop.query(`delete from counter where id = ${id}`);
  const cutOff = () => Promise.reject(new TypeError('Failed to fetch'));
  test.each([
    ['counterPage', 1, remove(9), 404, 'None was deleted. Of the rest, these are no longer listed: 9.', 1],
    [
      'counterPage',
      2,
      remove(70),
      404,
      'The first 50 of 120 were deleted. Of the rest, these are no longer listed: 70.',
      51,
    ],
    ['counterPage', 2, cutOff, 0, 'The first 50 of 120 were deleted, and the next 50 may have been.', 51],
    ['bulkCounterPage', 1, remove(9), 404, 'Only 119 of 120 were deleted.', 121],
  ])(
    'deleteMany on %s says how far it got when operation %i fails',
    async (resource, nth, meddle, status, said, min) => {
      beforeMutation(nth, meddle);
      const error = await errorOf(admin.deleteMany(resource, { ids: range(1, 120) }));
      expect([error.status, error.message]).toEqual([status, expect.stringContaining(said)]);
      expect(await shop.query('select min(id) from counter')).toEqual([{ min }]);
    },
  );

  test('so does one that is aborted', async () => {
    const controller = new AbortController();
    beforeMutation(2, () => controller.abort());
    const error = await errorOf(admin.deleteMany('counterPage', { ids: range(1, 60), signal: controller.signal }));
    expect(error.message).toBe('The call was aborted. The first 50 of 60 were deleted, and the next 10 may have been.');
  });
});

describe('callers', () => {
  test('what is closed is 401 or 403, and what does not exist is 404 or 405', async () => {
    const statusOf = async (promise) => (await errorOf(promise)).status;
    expect(await statusOf(reactAdminProvider({ url: shop.url }).getList('productPage', {}))).toBe(401);
    expect(
      await statusOf(
        reactAdminProvider({ url: shop.url, headers: { authorization: 'Bearer x' } }).getList('productPage', {}),
      ),
    ).toBe(401);
    expect(await statusOf(admin.getList('secretPage', {}))).toBe(403);
    expect(await statusOf(admin.delete('brandPage', { id: 'zed' }))).toBe(403);
    expect(await statusOf(admin.delete('eventPage', { id: '1' }))).toBe(405);
    expect(await statusOf(admin.create('shelfViewPage', { data: {} }))).toBe(405);
    expect(await errorOf(admin.getList('products', {}))).toMatchObject({
      status: 404,
      message: expect.stringContaining('productPage'),
    });
    expect((await errorOf(reactAdminProvider({ url: `${shop.url}x` }).getList('productPage', {}))).status).toBe(404);
  });

  test('lists is asked once for each caller', async () => {
    let current: any = new Headers(headers);
    admin = reactAdminProvider({ url: shop.url, headers: async () => current });
    expect((await Promise.all([load(), load()]))[0].cost).toBeUndefined();
    current = bearer({ sub: 'boss', roles: ['admin'] });
    expect(await load()).toMatchObject({ cost: '4.00', contact: '13800000001' });
    current = { ...headers, 'x-unset': undefined };
    expect((await load()).cost).toBeUndefined();
    expect(sent('{ lists')).toHaveLength(2);
  });

  test('an aborted call leaves the others that wait for lists alone', async () => {
    const controller = new AbortController();
    fetched.mockImplementationOnce((url, init) => realFetch(url, init).finally(() => controller.abort()));
    const [aborted, other] = [admin.getOne('productPage', { id: 1, signal: controller.signal }), load()];
    expect((await errorOf(aborted)).name).toBe('AbortError');
    expect((await other).id).toBe(1);
    expect((await errorOf(refine.getList({ resource: 'productPage', meta: { signal: controller.signal } }))).name).toBe(
      'AbortError',
    );
  });

  test('a failure to reach the server is not kept', async () => {
    fetched.mockRejectedValueOnce(new TypeError('Failed to fetch'));
    expect(await errorOf(load())).toMatchObject({ status: 0, message: expect.stringContaining('cors.origins') });
    expect((await load()).id).toBe(1);
  });
});

describe('Refine', () => {
  const resource = 'productPage';
  const where = (field, operator, value?) => ({ field, operator, value });

  test.each([
    [where('name', 'eq', 'Lamp'), [1]],
    [where('name', 'eqs', 'lamp'), []],
    [where('name', 'ne', 'Lamp'), [2, 3]],
    [where('name', 'nes', 'lamp'), [1, 2, 3]],
    [where('name', 'eq', undefined), [1, 2, 3]],
    [where('note', 'eq', null), [2]],
    [where('price', 'lt', 30), [1]],
    [where('price', 'lte', 30), [1, 3]],
    [where('price', 'gt', 30), [2]],
    [where('price', 'gte', 30), [2, 3]],
    [where('id', 'in', [1, 2]), [1, 2]],
    [where('id', 'in', []), []],
    [where('id', 'nin', [1, 2]), [3]],
    [where('tags', 'ina', ['a', 'b']), [1]],
    [where('tags', 'nina', ['a', 'b']), [2, 3]],
    [where('name', 'contains', 'LAM'), [1, 3]],
    [where('name', 'containss', 'Lam'), [1]],
    [where('name', 'ncontains', 'LAM'), [2]],
    [where('name', 'ncontainss', 'Lam'), [2, 3]],
    [where('name', 'startswith', 'l'), [1, 3]],
    [where('name', 'startswiths', 'l'), [3]],
    [where('name', 'nstartswith', 'l'), [2]],
    [where('name', 'nstartswiths', 'l'), [1, 2]],
    [where('name', 'endswith', 'MP'), [1]],
    [where('name', 'endswiths', 'MP'), []],
    [where('name', 'nendswith', 'MP'), [2, 3]],
    [where('name', 'nendswiths', 'MP'), [1, 2, 3]],
    [where('price', 'between', [10, 30]), [1, 3]],
    [where('price', 'nbetween', [10, 30]), [2]],
    [where('note', 'null', true), [2]],
    [where('note', 'null', false), [1, 3]],
    [where('note', 'nnull', true), [1, 3]],
    [where('q', 'eq', 'a2'), [2]],
    [
      {
        operator: 'or',
        value: [
          where('id', 'in', []),
          where('name', 'contains', ''),
          { operator: 'and', value: [where('price', 'gt', 10), where('brand.name', 'eq', 'Zed')] },
          where('id', 'eq', 2),
        ],
      },
      [2, 3],
    ],
    [{ operator: 'or', value: [where('id', 'nin', []), where('id', 'eq', 2)] }, [1, 2, 3]],
  ])('%j finds %j', async (filter, ids) => {
    expect(await idsOf(refine.getList({ resource, filters: [filter] }))).toEqual(ids);
  });

  test('an unknown operator, and a document outside custom, are refused', async () => {
    expect((await errorOf(refine.getList({ resource, filters: [where('name', 'near', 1)] }))).message).toMatch(
      /"near" on "name"/,
    );
    expect((await errorOf(refine.getList({ resource, meta: { gqlQuery: parse('{ a }') } }))).message).toMatch(
      /meta.fields/,
    );
  });

  test('sorters and pagination modes', async () => {
    const page = (pagination) => idsOf(refine.getList({ resource: 'counterPage', pagination }));
    expect(await page({ currentPage: 2, pageSize: 3, mode: 'server' })).toEqual([4, 5, 6]);
    for (const mode of ['off', 'client'])
      expect(await page({ currentPage: 2, pageSize: 3, mode })).toEqual(range(1, 130));
    const sorters = [
      { field: 'aisle', order: 'asc' },
      { field: 'place', order: 'desc' },
    ];
    expect((await refine.getList({ resource: 'shelfPage', sorters })).data.map(({ load }) => load)).toEqual([
      20, 10, 30,
    ]);
  });

  test('a form is compared with the record that it loaded, whatever the list has read since', async () => {
    await refine.getOne({ resource, id: '1' });
    await refine.update({ resource, id: '1', variables: { name: 'Light', note: 'old' } });
    expect(written()).toEqual([{ key: { id: 1 }, version: 1, values: { name: 'Light' } }]);

    await save({ note: 'theirs' });
    await refine.getList({ resource });
    const mine = () => refine.update({ resource, id: 1, variables: { name: 'Mine', note: 'old' } });
    expect(await errorOf(mine())).toMatchObject({ statusCode: 409 });
    expect(await errorOf(mine())).toMatchObject({ statusCode: 409 });
    await refine.getOne({ resource, id: 1 });
    expect((await mine()).data).toMatchObject({ name: 'Mine', version: 4 });
  });

  test('a value is set even if the provider last saw the row with it', async () => {
    await refine.getList({ resource: 'brandPage' });
    await shop.query(`update brand set name = 'Other'`);
    expect((await refine.update({ resource: 'brandPage', id: 'zed', variables: { name: 'Zed' } })).data.name).toBe(
      'Zed',
    );
  });

  test('without a version, a value that may be old or meant is refused, not guessed at', async () => {
    const brand = { resource: 'brandPage', id: 'zed' };
    const update = (variables) => errorOf(refine.update({ ...brand, variables }));
    await refine.getOne(brand);
    await shop.query(`update brand set name = 'Theirs'`);
    expect(await update({ name: 'Zed', id_: 7 })).toMatchObject({ statusCode: 409 });
    await refine.getOne(brand);
    await shop.query(`update brand set name = 'Again'`);
    await refine.getList(brand);
    expect(await update({ name: 'Theirs', id_: 8 })).toMatchObject({ statusCode: 409 });
    expect(written()).toEqual([]);
  });

  test('a list that selected other fields casts no doubt on a form', async () => {
    await refine.getOne({ resource, id: 1 });
    await refine.getList({ resource, meta: { fields: [{ colours: ['name'] }] } });
    const { data } = await refine.update({ resource, id: 1, variables: { name: 'Lamp', colours: [3] } });
    expect(data.colours).toEqual([3]);
  });

  test('values that carry the version of a later read are compared with that', async () => {
    await refine.getOne({ resource, id: 1 });
    await save({ note: 'theirs' });
    const [listed] = (await refine.getList({ resource })).data;
    await refine.update({ resource, id: 1, variables: { ...listed, note: 'old' } });
    expect(written()[1]).toEqual({ key: { id: 1 }, version: 2, values: { note: 'old' } });
  });

  test('batches, and errors by dotted field', async () => {
    const variables = [
      { sku: 'B1', name: 'a' },
      { sku: 'B2', name: 'b', sizes: [{ label: 'too long' }] },
    ];
    const error = await errorOf(refine.createMany({ resource, variables }));
    expect([error.statusCode, error.errors]).toEqual([400, { 'sizes.0.label': expect.any(String) }]);
    const ids = await idsOf(refine.createMany({ resource, variables: [variables[0], { sku: 'B2', name: 'b' }] }));
    expect((await refine.updateMany({ resource, ids, variables: { stock: 2 } })).data).toMatchObject([
      { stock: 2 },
      { stock: 2 },
    ]);
    expect(await errorOf(refine.deleteOne({ resource, id: ids[0], variables: { version: 1 } }))).toMatchObject({
      statusCode: 409,
    });
    await refine.deleteOne({ resource, id: ids[0] });
    await refine.deleteMany({ resource, ids: [ids[1], 1, 2] });
    expect(await idsOf(refine.getMany({ resource, ids: [...ids, 1, 2, 3] }))).toEqual([3]);
  });

  test('custom sends a document or a payload', async () => {
    const [url, query] = [refine.getApiUrl(), 'query ($id: Int) { product(key: { id: $id }) { name } }'];
    const desk = { data: { product: { name: 'Desk' } } };
    expect(await refine.custom({ url, method: 'post', payload: { query, variables: { id: 2 } } })).toEqual(desk);
    expect(await refine.custom({ url, method: 'get', query: { query, variables: { id: 2 } } })).toEqual(desk);
    expect(
      await refine.custom({ url: '', method: 'get', meta: { gqlQuery: parse(query), gqlVariables: { id: 2 } } }),
    ).toEqual(desk);
    expect(await errorOf(refine.custom({ url: '/nowhere', method: 'get' }))).toMatchObject({ statusCode: 404 });
    expect(await errorOf(refine.custom({ url, method: 'get', filters: [where('a', 'eq', 1)] }))).toMatchObject({
      statusCode: 400,
    });
  });

  test("custom keeps the provider's headers from another origin", async () => {
    fetched.mockResolvedValueOnce(new Response('{"a":1}'));
    expect(await refine.custom({ url: 'http://other.invalid/a', method: 'get', headers: { 'x-own': '1' } })).toEqual({
      data: { a: 1 },
    });
    const { headers: given } = fetched.mock.calls[0][1];
    expect([given.get('authorization'), given.get('x-own')]).toEqual([null, '1']);
  });
});

test('listClient gives a grid its description and its pages', async () => {
  const client = listClient({ url: shop.url, headers });
  expect((await client.describe('productPage')).fields).toContainEqual(
    expect.objectContaining({ name: 'brandName', path: 'brand.name' }),
  );
  expect(await client.page('shelfPage', { page: 3, size: 1 })).toEqual({
    total: 3,
    records: [{ id: '[2,"c"]', aisle: 2, place: 'c', load: 30 }],
  });
});

test("a grid's column takes the filter and the order on what it shows, not those of its name", async () => {
  const list = await listClient({ url: shop.url, headers }).describe('crossedPage');
  const columns = agGridColumns(list);
  expect(columns.filter(({ filter }) => filter).map(({ field }) => field)).toEqual(['productId']);
  expect(columns.filter(({ sortable }) => sortable).map(({ field }) => field)).toEqual(['width']);

  const equal = { filterType: 'number', type: 'equals', filter: 1 };
  expect(
    fromAgGrid({ filterModel: { productId: equal }, sortModel: [{ colId: 'width', sort: 'asc' }] }, { list }),
  ).toMatchObject({
    orders: [{ column: 'label' }],
    query: { filters: [{ field: 'id', op: 'EQ', value: 1 }] },
  });
  for (const crossed of [
    () => fromAgGrid({ filterModel: { id: equal } }, { list }),
    () => fromAgGrid({ sortModel: [{ colId: 'label', sort: 'asc' }] }, { list }),
    () =>
      fromMuiDataGrid(
        { filterModel: { items: [{ field: 'id', operator: 'equals', value: '1' }] } },
        { list, columns: [{ field: 'id' }] },
      ),
    () => fromProTable({ params: { id: 1 } }, { list }),
    () => fromProTable({ params: {}, sort: { label: 'ascend' } }, { list }),
  ])
    expect(crossed).toThrow('on another field');
  const names = { id: 'id', label: 'label' };
  expect(fromProTable({ params: { id: 1 }, sort: { label: 'ascend' } }, { list, names })).toMatchObject({
    orders: [{ column: 'label' }],
    query: { filters: [{ field: 'id' }] },
  });
});
