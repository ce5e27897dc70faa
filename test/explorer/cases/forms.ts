import { expect, test } from '@jest/globals';
import { eventually } from '../eventually.js';
import type { Shop } from '../shop.js';

const EDIT = '?list=productPage&key=1&view=edit';

export function formCases({ open, rows }: Shop) {
  test('creates a record with each type of value, its links and its children', async () => {
    const { page, field, button, group, focused, said } = await open('?list=productPage&view=new', ['admin']);
    const typed = {
      sku: 'B1',
      name: ' Desk ',
      price: '12345678901234567890.12',
      serial: '9223372036854775807',
      stock: '0',
      launch: '2026-03-01',
      shipped: '2026-03-01T09:30',
      attrs: '{"n": 912345678901234569}',
      cost: '4',
      pin: 'secret',
    };
    for (const [name, text] of Object.entries(typed)) await field(name).fill(text);
    await field('Zone of this time').selectOption('Asia/Tokyo');
    await field('state').selectOption({ label: 'On sale (live)' });
    await field('fragile').selectOption('false');
    await button('Add to tags').click();
    await focused(field('tags 1'));
    await page.keyboard.type('x, "y"');

    await button('Choose brandId').click();
    await focused(page.locator('dialog input').first());
    await page.keyboard.type('ACM');
    await page.getByText('Rows 1–1 of 1').waitFor();
    await button('Choose Brand 1').click();
    await button('Add to colours').click();
    await button('Choose Colour 3').click();
    await page.keyboard.press('Escape');
    await button('Add to sizes').click();
    await field('label', group('New Size 1')).fill('XL');
    await page.keyboard.press('Enter');

    await said('Created Product 101.');
    await page.getByRole('heading', { name: 'Desk' }).waitFor();
    expect(
      await rows(`select name, note, state, price, serial, stock, fragile, launch::text, (shipped at time zone 'UTC')::text as shipped,
        attrs::text, tags[1], cost, pin, brand_id, colour_id, label, weight
        from product p join product_colour c on c.product_id = p.id join size s on s.product_id = p.id where sku = 'B1'`),
    ).toEqual([
      ' Desk |none|live|12345678901234567890.12|9223372036854775807|0|false|2026-03-01|2026-03-01 00:30:00|{"n": 912345678901234569}|x, "y"|4.00|secret|1|3|XL|null',
    ]);
  });

  test('sends only what changed, and tells null, empty text and absent apart', async () => {
    const { page, field, button, link, option, sent, said } = await open(EDIT, []);
    await eventually(() => field('contact').getAttribute('placeholder'), '138****0001');
    expect(await field('cost').count()).toBe(0);
    await field('sku').fill('A99');
    await field('sku').fill('A1');
    await field('Zone of this time').selectOption('Asia/Tokyo');
    await eventually(() => field('shipped').inputValue(), '2026-02-01T05:00');
    await field('name').fill('');
    await field('price').fill('');
    await option('attrs', 'Set to null');
    await option('tags', 'Set to an empty list');
    await button('Save').click();
    await said('Saved Product 1.');
    expect(sent()).toEqual([{ key: { id: 1 }, version: 1, values: { name: '', price: null, attrs: null, tags: [] } }]);
    expect(
      await rows(
        `select name, note, price, attrs, tags::text, contact, pin, to_char(shipped, 'US') from product where id = 1`,
      ),
    ).toEqual(['|two\r\nlines|null|null|{}|13800000001|p1|123456']);

    await link('Edit').click();
    await field('Add to stock').fill('-2');
    await rows('update product set version = 9, stock = 50 where id = 1');
    await button('Save').click();
    await link('Edit').waitFor();
    expect(await rows('select stock from product where id = 1')).toEqual(['48']);

    await link('Edit').click();
    await field('price').fill('3');
    await rows(`update product set version = 20, name = 'Theirs' where id = 1`);
    await button('Save').click();
    await page.getByText('Changed by someone else.').waitFor();
    await button('Save').click();
    await link('Edit').waitFor();
    expect(sent().at(-1)).toEqual({ key: { id: 1 }, version: 20, values: { price: '3' } });
    expect(await rows('select name, price from product where id = 1')).toEqual(['Theirs|3.00']);
  });

  test('shows each error beside its field, and stores nothing', async () => {
    const { page, field, button, group, notesOf, focused, sent } = await open('?list=productPage&view=new', []);
    await field('stock').fill('1.5');
    await field('attrs').fill('{');
    await button('Create').click();
    await eventually(
      () => page.getByRole('alert').allTextContents(),
      ['This needs a value.', 'This needs a value.', 'Enter a whole number.', 'This is not JSON.'],
    );
    await focused(field('sku'));
    expect(sent()).toEqual([]);

    for (const [name, text] of Object.entries({ sku: 'A1', name: 'x', stock: '-1', attrs: '', price: '1.005' }))
      await field(name).fill(text);
    for (const [index, label] of ['S', 'TOO LONG'].entries()) {
      await button('Add to sizes').click();
      await focused(field('label', group(`New Size ${index + 1}`)));
      await page.keyboard.type(label);
    }
    await button('Create').click();
    await group('New Size 2').getByRole('alert').waitFor();
    await eventually(() => notesOf(field('price')), expect.stringContaining('at most 2 digits'));
    await eventually(() => field('stock').getAttribute('aria-invalid'), 'true');
    await eventually(() => page.getByRole('alert').count(), 3);

    await button('Remove New Size 2').click();
    for (const name of ['stock', 'price']) await field(name).fill('1');
    await button('Create').click();
    await eventually(() => field('sku').getAttribute('aria-invalid'), 'true');
    expect(await rows('select count(*) from product')).toEqual(['27']);
  });

  test("a stale version keeps what was typed, and the other's changes too", async () => {
    const { page, field, button, group, notesOf, said } = await open(EDIT, []);
    await field('name').fill('Mine');
    await field('price').fill('11');
    await field('pin').fill('p2');
    await button('Unlink red').click();
    await field('weight', group('Size 2')).fill('22');
    await rows(`update product set name = 'Theirs', price = 12, note = 'new', version = 2 where id = 1`);
    await rows('insert into product_colour values (1, 3)');
    await rows(`insert into size values (3, 1, 'L', 3)`);
    await rows('delete from size where id = 2');

    await button('Save').click();
    await page.getByText('Someone else changed this record').waitFor();
    expect([await field('name').inputValue(), await field('note').inputValue()]).toEqual(['Mine', 'new']);
    await eventually(() => notesOf(field('name')), expect.stringContaining('They saved Theirs'));
    await button('Take their price').click();
    await button('Remove Size 1').click();
    await button('Save').click();
    await said('Saved Product 1.');
    expect(await rows('select name, price, note, pin from product where id = 1')).toEqual(['Mine|12.00|new|p2']);
    expect(await rows('select colour_id from product_colour order by 1')).toEqual(['2', '3']);
    expect(await rows('select label, weight from size order by id')).toEqual(['L|3', 'M|22']);
  });

  test('a child that was added without a new version is not deleted unseen', async () => {
    const { page, button, group, said } = await open(EDIT, []);
    await button('Remove Size 1').click();
    await rows(`insert into size values (3, 1, 'L', 3)`);
    await button('Save').click();
    await page.getByText('Someone else changed this record').waitFor();
    await group('Size 3').waitFor();
    await button('Save').click();
    await said('Saved Product 1.');
    expect(await rows('select label from size order by id')).toEqual(['M', 'L']);
  });

  test('an unsaved form outlasts Back, and Escape asks before it discards', async () => {
    const { page, field, button, link, focused, sent } = await open('?list=productPage&key=1', [], {
      width: 360,
      height: 740,
    });
    await link('Edit').click();
    await field('name').fill('Half');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    await page.goBack();
    await link('Edit').click();
    await eventually(() => field('name').inputValue(), 'Half');

    await field('name').press('Escape');
    await focused(button('Keep editing'));
    await page.keyboard.press('Escape');
    await focused(field('name'));
    await page.keyboard.press('Escape');
    await button('Discard').click();
    await link('Edit').click();
    expect([await field('name').inputValue(), sent()]).toEqual(['Lamp', []]);
  });

  test('a record with a key of two parts takes a reference', async () => {
    const { page, field, button, link, notesOf, said } = await open('?list=shelfPage', []);
    await link('Open Shelf a/b, c, 7').click();
    await link('Edit').click();
    await page.reload();
    await field('product').fill('30');
    await button('Save').click();
    await eventually(() => notesOf(field('product')), expect.stringContaining('"product"'));
    await field('product').fill('2');
    await page.getByText('Chair 2').waitFor();
    await button('Save').click();
    await said('Saved Shelf');
    expect(await rows('select * from shelf')).toEqual(['a/b, c|7|2']);
  });
}
