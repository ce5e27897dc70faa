import { expect, test } from '@jest/globals';
import { eventually } from '../eventually.js';
import { MARKUP } from '../shop.js';
import type { Shop } from '../shop.js';

export function readingCases({ open, rows }: Shop) {
  test('a record has an address, links to its parent, and pages its children', async () => {
    const { page, link, button, ids } = await open('?list=productPage&keyword=lamp');
    await page.getByRole('cell', { name: 'Lamp' }).click();
    await page.getByRole('region', { name: 'Record' }).getByText('912345678901234567').waitFor();
    await eventually(() => new URL(page.url()).search, '?list=productPage&key=1&keyword=lamp');
    await link('sizes').click();
    await page.getByRole('cell', { name: 'M', exact: true }).waitFor();

    await link('Acme').click();
    await page.getByText('Rows 1–10 of 25').waitFor();
    await button('Next').click();
    await page.reload();
    expect((await ids()).at(0)).toBe(11);
    await page.goBack();
    await page.goBack();
    await page.getByRole('heading', { name: 'Lamp' }).waitFor();
    await link('Back to productPage').click();
    expect(await ids()).toEqual([1]);

    await page.goto(new URL('?list=productPage&key=30', page.url()).href);
    await page.getByText('Product 30 was not found').waitFor();
  });

  test('the server pages and sorts many-to-many rows that have a child page', async () => {
    await rows(`insert into colour select n, 'shade ' || n from generate_series(10, 21) n`);
    await rows('insert into product_colour select 1, n from generate_series(10, 21) n');
    const tabRequest = encodeURIComponent('page=2&order=name:DESC');
    const { page, ids, operations } = await open(`?list=productPage&key=1&tab=colours&tabRequest=${tabRequest}`);
    expect(await ids()).toEqual([11, 10, 1, 2]);
    await page.getByText('Rows 11–14 of 14').waitFor();
    expect(operations.filter((body) => body.includes('colours'))).not.toContainEqual(
      expect.stringContaining('colours {'),
    );
  });

  test('offers a caller without a token no write, no bin and no guarded relation', async () => {
    const { page, link, settled } = await open('?list=productPage');
    const offers = () => page.getByText(/^(New Product|Bulk change|Recycle bin|Edit|Delete|shelves|cost)$/).count();
    await settled();
    expect(await offers()).toBe(0);
    await link('Open Product 1').click();
    await link('colours').waitFor();
    expect(await offers()).toBe(0);
    await page.goto(new URL('?list=productPage&key=1&view=edit', page.url()).href);
    await page.getByText('You cannot edit a record here').waitFor();
  });

  test("sums by the calendar in the request's zone, as a table and a chart, and leads to a group's rows", async () => {
    const { page, link, ids, settled } = await open('?list=salePage');
    const cells = async () => {
      await settled();
      return page.getByRole('cell').allTextContents();
    };
    const marks = () => page.locator('svg .mark title').allTextContents();
    await link('Summary').click();
    await eventually(cells, ['2026-01', '2', '30.30', '2026-04', '1', '-5.00']);
    await eventually(marks, ['2026-01: 30.30', '2026-04: -5.00']);

    await page.getByLabel('Time zone').selectOption('Asia/Tokyo');
    await page.reload();
    await settled();
    await eventually(marks, ['2026-01: 10.10', '2026-02: 20.20', '2026-04: -5.00']);
    const [january, february, april] = await page
      .locator('svg .mark')
      .evaluateAll((all) =>
        all.map((mark) => ({ x: Number(mark.getAttribute('x')), height: Number(mark.getAttribute('height')) })),
      );
    expect((april.x - january.x) / (february.x - january.x)).toBeCloseTo(3);
    expect(february.height / january.height).toBeCloseTo(2);

    await page.getByRole('row', { name: '2026-02' }).getByRole('link').click();
    expect(await ids()).toEqual([2]);
    await page.getByRole('cell', { name: '2026-02-01 05:00:00+09:00' }).waitFor();
  });

  test('stored markup stays text in both charts, a record and a picker', async () => {
    const { page, button, operations } = await open('?list=salePage&view=summary&by=channel', []);
    const elements = () => page.locator('main img, main b, dialog img, dialog b').count();
    await page.getByRole('img', { name: 'Bar chart' }).getByText(MARKUP).waitFor();
    expect(await elements()).toBe(0);
    await page.getByLabel('Group 2').selectOption('at.QUARTER');
    await eventually(
      () => page.locator('svg .mark title').allTextContents(),
      expect.arrayContaining([`2026 Q2, ${MARKUP}: -5.00`]),
    );
    expect(await elements()).toBe(0);

    await page.goto(new URL('?list=brandPage&key=2', page.url()).href);
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    expect(await elements()).toBe(0);
    await page.getByRole('link', { name: 'New Product' }).click();
    await page.getByText(MARKUP).waitFor();
    await button('Choose brandId').click();
    await page.getByRole('cell', { name: MARKUP }).waitFor();
    expect(await elements()).toBe(0);
    expect(operations.filter((url) => url.endsWith('/markup'))).toEqual([]);
  });
}
