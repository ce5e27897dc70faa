import { expect, test } from '@jest/globals';
import { toQueryString } from '../../../src/client/index.js';
import { eventually } from '../eventually.js';
import type { Shop } from '../shop.js';

const DELETED = 'select id from product where deleted_at is not null order by 1';
const where = (field, op, value, more = {}) =>
  `?list=productPage&${toQueryString({ query: { filters: [{ field, op, value }] }, ...more })}`;

async function bulk(page, verb) {
  await page.getByText('Bulk change').click();
  await page.getByRole('button', { name: `${verb} matching rows` }).click();
}

export function deletingCases({ open, rows }: Shop) {
  test('deletes after asking, never a version that was not seen, and can undo it', async () => {
    const { page, button, focused, said, sent } = await open('?list=productPage&key=2', ['admin']);
    const confirm = page.getByRole('dialog').getByRole('button', { name: 'Delete' });
    await page.getByRole('link', { name: 'shelves' }).waitFor();
    await button('Delete').click();
    await page.keyboard.press('Enter');
    await focused(button('Delete'));
    expect(sent()).toEqual([]);

    await rows(`update product set name = 'Throne', version = 2 where id = 2`);
    await button('Delete').click();
    await confirm.click();
    await page.getByRole('dialog').getByText('Throne').waitFor();
    expect(await rows(DELETED)).toEqual(['30', '31']);
    await confirm.click();
    await said('Deleted Product 2.');
    expect(await rows(DELETED)).toEqual(['2', '30', '31']);
    await button('Restore').click();
    await eventually(() => rows(DELETED), ['30', '31']);
    await page.getByRole('cell', { name: 'Throne' }).waitFor();
  });

  test('the recycle bin restores and purges', async () => {
    const { page, button, link, ids, said } = await open('?list=productPage', ['admin']);
    await link('Recycle bin').click();
    expect(await ids()).toEqual([30, 31]);
    await button('Restore Product 30').click();
    await said('Restored Product 30.');
    await button('Purge Product 31').click();
    expect(await rows(DELETED)).toEqual(['31']);
    await button('Purge').click();
    await page.getByText('The recycle bin is empty').waitFor();
    expect(await rows('select id, deleted_at from product where id >= 30')).toEqual(['30|null']);
  });

  test('a bulk update shows its count first, and reaches no more rows than that', async () => {
    const { page, field, button, sent, said } = await open(where('stock', 'GE', 23), []);
    const changed = 'select id, stock from product where price = 7 order by 1';
    await bulk(page, 'Update');
    await field('price').fill('7');
    await page.keyboard.press('Escape');
    await button('Keep editing').click();
    await field('Add to stock').fill('100');
    await page.keyboard.press('Enter');
    await page.getByText('3 rows of productPage would be updated.').waitFor();
    await rows('update product set stock = 40 where id = 2');
    await button('Update 3 rows').click();
    await page.getByText('More than 3 rows match now').waitFor();
    expect(await rows(changed)).toEqual([]);

    await button('Count rows').click();
    await button('Update 4 rows').click();
    await said('Updated 4 rows.');
    expect(await rows(changed)).toEqual(['2|140', '23|123', '24|124', '25|125']);
    expect(sent().map(({ atMost, dryRun }) => [atMost, dryRun])).toEqual([
      [20, true],
      [3, undefined],
      [20, true],
      [4, undefined],
    ]);
  });

  test('a count does not stand for the conditions that Back brings', async () => {
    const { page, button, ids } = await open(where('stock', 'EQ', 2), []);
    await ids();
    await button('name').click();
    await page.getByLabel('Value').fill('3');
    await bulk(page, 'Delete');
    await button('Delete 1 row').waitFor();
    await page.goBack();
    await button('Delete rows').waitFor();
    await eventually(() => button('Delete rows').getAttribute('aria-disabled'), 'true');
  });

  test('a bulk delete needs whole conditions that mean what the table shows', async () => {
    const { page, button, condition, said, sent } = await open(
      where('shipped', 'EQ', '2026-02-01', { timeZone: 'Asia/Tokyo' }),
      [],
    );
    const isStopped = async (reason) => {
      await bulk(page, 'Delete');
      await page.getByRole('dialog').getByText(reason).waitFor();
      await page.keyboard.press('Escape');
    };
    await isStopped('not in Asia/Tokyo');
    await button('Remove condition').click();
    await isStopped('Add a condition or a search first');
    await page.getByLabel('Search').fill('chair');
    await button('+ Condition').click();
    await isStopped('A condition has no value yet');
    expect(sent()).toEqual([]);

    await condition(0).getByLabel('Operator').selectOption('GE');
    await condition(0).getByLabel('Value').fill('1');
    await isStopped('At most 20 rows');
    await condition(0).getByLabel('Value').fill('24');
    await bulk(page, 'Delete');
    await button('Delete 2 rows').waitFor();
    expect(await rows(DELETED)).toEqual(['30', '31']);
    await button('Delete 2 rows').click();
    await said('Deleted 2 rows.');
    await page.getByText('No rows match').waitFor();
    expect(await rows(DELETED)).toEqual(['24', '25', '30', '31']);
  });
}
