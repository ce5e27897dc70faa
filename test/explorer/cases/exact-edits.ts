import { expect, test } from '@jest/globals';
import { eventually } from '../eventually.js';
import type { Shop } from '../shop.js';

const PRODUCT = '?list=productPage&key=1&view=edit';
const KIT = '?list=kitPage&key=1&view=edit';
const BOLTS = 'select x.name as box, b.name from box x join bolt b on b.box_id = x.id order by 2';

export function exactEditCases({ open, rows }: Shop) {
  test('keeps the line breaks of what is stored, and of a secret that is pasted', async () => {
    await rows(`update product set note = E'one\\r\\ntwo\\nthree\\r\\n' where id = 1`);
    const { page, field, said } = await open(PRODUCT, []);
    await field('note').press('Control+Home');
    await page.keyboard.type('ab\n');
    await field('name').fill('key\nlines');
    for (const key of ['Control+A', 'Control+X']) await page.keyboard.press(key);
    await field('pin').press('Control+V');
    await eventually(() => field('pin').inputValue(), expect.stringContaining('lines'));
    await page.keyboard.press('Control+Enter');
    await said('Saved Product 1.');
    expect(await rows('select note, pin from product where id = 1')).toEqual([
      'ab\r\none\r\ntwo\nthree\r\n|key\nlines',
    ]);
  });

  test('shows and sends the numbers in JSON as they are written, or refuses them', async () => {
    const numbers = ['12345678901234567890', '0.12345678901234567890123'];
    await rows(`update product set attrs = '[${numbers}]' where id = 1`);
    const { page, field, button, notesOf, operations } = await open(PRODUCT, []);
    const stored = await field('attrs').inputValue();
    await field('attrs').fill(numbers[1]);
    await button('Save').click();
    await eventually(() => notesOf(field('attrs')), expect.stringContaining('would lose digits'));
    await field('attrs').fill(`{"old": ${stored}, "new": 1.10}`);
    await button('Save').click();
    await page.getByRole('region', { name: 'Record' }).getByText(numbers.join(', ')).waitFor();
    expect(operations.filter((body) => body.includes('mutation Write'))).toEqual([
      expect.stringContaining(`{"old":[${numbers}],"new":1.10}`),
    ]);
    expect(await rows(`select attrs ->> 'old' from product where id = 1`)).toEqual([`[${numbers.join(', ')}]`]);
  });

  test('shows no typing that a save under way would not store', async () => {
    const { page, field, said } = await open(PRODUCT, []);
    await field('name').fill('Mine');
    let request;
    await page.route('**/graphql', (route) => {
      if (route.request().postData()!.includes('mutation Write')) request = route;
      else void route.continue();
    });
    await page.keyboard.press('Enter');
    await eventually(() => request !== undefined, true);
    await page.keyboard.type('!');
    expect(await field('name').inputValue()).toBe('Mine');
    await request.continue();
    await said('Saved Product 1.');
    await page.unrouteAll({ behavior: 'wait' });
  });

  test('sends no half-typed or skipped time, and keeps the offset of a repeated one', async () => {
    await rows(`update product set shipped = '2026-11-01 09:30Z' where id = 1`);
    const { page, field, button, link, sent, said } = await open(PRODUCT, []);
    await field('Zone of this time').selectOption('America/Los_Angeles');
    await field('shipped').fill('2026-11-01T01:45');
    await button('Save').click();
    await said('Saved Product 1.');

    await link('Edit').click();
    await field('shipped').press('Backspace');
    await page.keyboard.press('Enter');
    await field('Zone of this time').selectOption('America/Los_Angeles');
    await field('shipped').fill('2026-03-08T02:30');
    await page.getByText('The clocks skip this time').waitFor();
    await page.keyboard.press('Enter');
    await field('shipped').fill('2026-03-08T03:15');
    await page.keyboard.press('Enter');
    await link('Edit').waitFor();
    expect(sent().map(({ values }) => values.shipped)).toEqual(['2026-11-01T09:45:00Z', '2026-03-08T10:15:00Z']);
  });

  test("edits children's children and typed links, and leaves their siblings alone", async () => {
    const { page, field, button, group, focused, sent, said } = await open(KIT, []);
    await eventually(() => field('spec').inputValue(), '<a>\n<b/>\n</a>');
    // Their keys are masked, so the stored ones could not be kept.
    expect(await group('seals').count()).toBe(0);
    await field('name', group('bolts 2')).fill('M9');
    await field('norms body', group('Box 1')).fill('DIN');
    await button('Save').click();
    await focused(field('norms code', group('Box 1')));
    await page.keyboard.type('9223372036854775807');
    await button('Save').click();
    await said('Saved Kit 1.');
    expect(sent().map(({ values }) => values.boxes.map(({ version }) => version))).toEqual([[4, undefined]]);
    expect(await rows(BOLTS)).toEqual(['top|M4', 'base|M6', 'top|M9']);
    expect(await rows('select * from box_norm order by code')).toEqual(['1|ISO|1', '1|DIN|9223372036854775807']);
  });

  test('a child that was deleted elsewhere comes back with its own children and links', async () => {
    const { page, field, button, group, said } = await open(KIT, []);
    await field('name', group('bolts 2')).fill('M9');
    await rows('delete from box where id = 1');
    await button('Save').click();
    await page.getByText('Someone else changed this record').waitFor();
    await button('Save').click();
    await said('Saved Kit 1.');
    expect(await rows(BOLTS)).toEqual(['top|M4', 'base|M6', 'top|M9']);
    expect(await rows('select * from box_norm')).toEqual(['101|ISO|1']);
  });
}
