import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { SignJWT } from 'jose';
import { toQueryString } from '../../src/client/index.js';
import { BASIC_OPS } from '../../src/request/operators.js';
import { createDatabase } from '../support/database.js';
import { describeInBrowser, launchBrowser } from './browser.js';
import { startCommand } from './command.js';
import { eventually } from './eventually.js';
import { openExplorer } from './explorer-page.js';

type Explorer = Awaited<ReturnType<typeof openExplorer>>;

const JWT_SECRET = 'a secret for the explorer tests, and for nothing else';
const MARKUP = '<img src=/markup onerror=alert(1)><b>Blue</b>';
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

describeInBrowser('the explorer', () => {
  let database, server, browser;
  let shared: Explorer | undefined, own: Explorer | undefined;
  beforeAll(async () => {
    database = await createDatabase(readFileSync('test/explorer/fixture.sql', 'utf8'));
    server = await startCommand(['serve', '--config', 'test/explorer/querygate.yaml'], {
      DATABASE_URL: database.url,
      JWT_SECRET,
    });
    browser = await launchBrowser();
  });
  afterEach(async () => {
    const closing = own?.close();
    own = undefined;
    await closing;
    expect(shared?.takeFaults() ?? []).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    await database?.drop();
  });

  /** Tests share one tab, unless they give `options` for one of their own. */
  async function open(search = '', options?: object) {
    if (options) return (own = await openExplorer(browser, server.origin, search, options));
    await shared?.visit(search);
    return (shared ??= await openExplorer(browser, server.origin, search));
  }
  const input = (within, label) => within.getByLabel(label, { exact: true });
  async function choose(condition, field, op, value?) {
    await input(condition, 'Field').first().selectOption(field);
    await input(condition, 'Operator').first().selectOption(op);
    if (value !== undefined) await input(condition, 'Value').fill(value);
  }

  test('builds an OR group, sorts, pages, and finds it all again after a reload', async () => {
    const { page, ids, button, condition } = await open();
    expect(await ids()).toEqual(range(1, 10));

    await button('+ Group').click();
    await page.getByTitle('Logic').nth(1).selectOption('or');
    await choose(condition(0), 'age', 'LE', '28');
    await button('+ Condition').nth(1).click();
    await choose(condition(1), 'name', 'LIKE_RIGHT', 'Person 2');
    expect(await ids()).toEqual([...range(1, 8), 20, 21]);

    await button('age').click();
    await button('age').click();
    expect(await ids()).toEqual(range(20, 29).reverse());
    await button('Next').click();
    expect(await ids()).toEqual(range(1, 8).reverse());

    await page.reload();
    expect(await ids()).toEqual(range(1, 8).reverse());
    await eventually(() => page.getByRole('navigation').getByRole('status').textContent(), 'Rows 11–18 of 18');
    await eventually(() => input(condition(1), 'Value').inputValue(), 'Person 2');
    await page.goBack();
    await page.getByText('Rows 1–10 of 18').waitFor();
  });

  test('the operation and variables on show give the same rows anywhere', async () => {
    const { page, ids, button } = await open('?order=id:DESC&keyword=son+1', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const shown = await ids();
    await button('Request').click();
    const copy = async (name) => {
      await button(name).click();
      await button(name).getByText('Copied').waitFor();
      return page.evaluate<string>('navigator.clipboard.readText()');
    };
    const body = JSON.stringify({
      query: await copy('Copy operation'),
      variables: JSON.parse(await copy('Copy variables')),
    });
    const response = await fetch(`${server.origin}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
    expect(((await response.json()) as any).data.personPage.records.map(({ id }) => id)).toEqual(shown);
    expect(shown).toEqual(range(10, 19).reverse());
    await page.getByText(/^\d+ ms$/).waitFor();
  });

  test('offers only what the list allows', async () => {
    const { button, condition } = await open();
    await button('+ Condition').click();
    const offered = (label) =>
      input(condition(0), label).evaluate((select) => [...select.options].map(({ value }) => value).join());
    await eventually(() => offered('Field'), 'name,age,kind,active,joined,teamName,@tags');
    await eventually(() => offered('Operator'), BASIC_OPS.join());
    await input(condition(0), 'Field').selectOption('kind');
    await eventually(() => offered('Operator'), 'EQ,IN');
    await eventually(() => offered('Value'), ',STAFF,GUEST,ROBOT');
  });

  test('has an editor for each kind of value', async () => {
    const { page, ids, button, condition } = await open();
    await button('+ Condition').click();
    const row = condition(0);
    await choose(row, 'age', 'IN');
    expect(await ids()).toEqual(range(1, 10));
    await input(row, 'Values').pressSequentially('22, 25,31');
    expect(await ids()).toEqual([2, 5, 11]);
    await choose(row, 'age', 'IS_NULL');
    expect(await ids()).toEqual([30]);

    await choose(row, 'joined', 'BETWEEN');
    await input(row, 'From').fill('2026-01-05');
    await input(row, 'To').fill('2026-01-07');
    expect(await ids()).toEqual([5, 6, 7]);
    await input(row, 'To, time in UTC').fill('11:59');
    expect(await ids()).toEqual([5, 6]);

    await choose(row, 'kind', 'IN');
    await input(row, 'STAFF').check();
    expect((await ids()).slice(0, 3)).toEqual([3, 6, 9]);
    await choose(row, 'active', 'EQ');
    await input(row, 'Value').selectOption('false');
    expect((await ids()).slice(0, 3)).toEqual([1, 3, 5]);

    await choose(row, 'name', 'EQ', 'PERSON 07');
    await page.getByText('No rows match').waitFor();
    await input(row, 'Ignore case').check();
    expect(await ids()).toEqual([7]);
    await page.getByRole('checkbox', { name: 'Not' }).check();
    expect(await ids()).toEqual([...range(1, 6), ...range(8, 11)]);
  });

  test('searches inside arrays, JSON, ranges, networks and text', async () => {
    const { page, ids, button, condition } = await open('?list=itemPage');
    await button('+ Condition').click();
    const row = condition(0);
    const finds = async (field, op, value) => {
      await choose(row, field, op, value);
      return ids();
    };
    expect(await finds('sizes', 'HAS', '2')).toEqual([1, 2]);
    await choose(row, 'sizes', 'HAS_ALL');
    await input(row, 'Values').fill('2, 3');
    expect(await ids()).toEqual([2]);
    expect(await finds('net', 'CONTAINS', '10.1.2.3')).toEqual([1]);
    expect(await finds('lasts', 'GT', '2 hours')).toEqual([2]);
    expect(await finds('body', 'MATCHES', 'run -dog')).toEqual([1]);

    await choose(row, 'open', 'OVERLAPS');
    await input(row, 'To').fill('2026-01-15');
    expect(await ids()).toEqual([1]);
    expect(await finds('open', 'CONTAINS', '2026-02-01')).toEqual([2]);

    expect(await finds('attrs', 'HAS', 'new')).toEqual([1]);
    await input(row, 'Operator').selectOption('CONTAINS');
    await eventually(() => input(row, 'Value').inputValue(), '');
    await input(row, 'Value').fill('[2, 1');
    await row.getByText('This is not JSON.').waitFor();
    expect(await finds('attrs', 'CONTAINS', '[2, 1]')).toEqual([3]);
    await input(row, 'Value').fill('{"n": 912345678901234567}');
    await page.reload();
    expect(await ids()).toEqual([1]);
    await page.getByRole('cell', { name: '912345678901234567' }).waitFor();
  });

  test("counts a date by the calendar, in the request's time zone", async () => {
    const { page, ids, button } = await open('?list=itemPage');
    await button('2026-02 1').click();
    expect(await ids()).toEqual([2]);
    await input(page, 'Time zone').selectOption('Asia/Tokyo');
    expect(await ids()).toEqual([1, 2]);
    await page.reload();
    await eventually(() => button('2026-02 2').getAttribute('aria-pressed'), 'true');
    await input(page, 'Count at by').selectOption('QUARTER');
    await button('2026 Q2 1').click();
    expect(await ids()).toEqual([3]);
    await button('2026 Q2 1').click();
    expect(await ids()).toEqual([1, 2, 3]);
  });

  test("pages a row's children, and never shows another row's", async () => {
    const { page, ids, button, link } = await open('?list=itemPage&order=id:DESC&size=1&page=2');
    await link('Open Item 2').click();
    await page.getByText('Rows 1–10 of 23').waitFor();
    expect(await ids()).toEqual(range(3, 12));
    await button('id').click();
    await button('id').click();
    await button('Next').click();
    await page.reload();
    expect(await ids()).toEqual(range(6, 15).reverse());

    await database.query('insert into item (id) values (4)');
    try {
      await page.reload();
      await page.getByText('This row has moved').waitFor();
    } finally {
      await database.query('delete from item where id = 4');
    }
  });

  test('a text search ignores case unless told not to, and a link keeps its meaning', async () => {
    const { page, ids, button, condition } = await open();
    await button('+ Condition').click();
    await input(condition(0), 'Value').fill('PERSON 3');
    expect(await ids()).toEqual([30]);
    await input(condition(0), 'Ignore case').uncheck();
    await page.getByText('No rows match').waitFor();

    const filters = [{ field: 'name', op: 'LIKE' as const, value: 'PERSON 3' }];
    await page.goto(`${server.origin}/explorer?${toQueryString({ query: { filters } })}`);
    await page.getByText('No rows match').waitFor();
    await eventually(() => input(condition(0), 'Ignore case').isChecked(), false);
  });

  test('jumps to a page, keeps its headings in view, and gives collapsed panels to the table', async () => {
    const { page, ids, button } = await open('', { viewport: { width: 1440, height: 600 } });
    await page.getByText('Rows 1–10 of 30').waitFor();
    await input(page, 'Page').fill('99');
    await page.keyboard.press('Enter');
    expect(await ids()).toEqual(range(21, 30));

    await input(page, 'Rows per page').selectOption('50');
    await page.getByRole('cell', { name: 'Person 01' }).waitFor();
    const [scroller, heading] = [page.locator('.scroller'), page.getByRole('columnheader', { name: 'age' })];
    const [before, top] = [await scroller.boundingBox(), (await heading.boundingBox())?.y];
    await page.getByRole('cell', { name: 'Person 30' }).scrollIntoViewIfNeeded();
    expect(await scroller.evaluate((element) => element.scrollTop)).toBeGreaterThan(500);
    expect((await heading.boundingBox())?.y).toBe(top);

    await button('Facets').click();
    await page.reload();
    await ids();
    expect((await scroller.boundingBox())!.width).toBeGreaterThan(before!.width + 200);
  });

  test('a relation group tests one and the same child', async () => {
    const { page, ids, button, condition } = await open();
    await button('+ Condition').click();
    await choose(condition(0), '@tags', 'SOME');
    expect(await ids()).toEqual([1, 2]);
    await button('+ Condition').nth(1).click();
    await choose(condition(1), 'label', 'EQ', 'a');
    await button('+ Condition').nth(1).click();
    await choose(condition(2), 'weight', 'GE', '5');
    expect(await ids()).toEqual([2]);
    await page.reload();
    await input(condition(0), 'Operator').first().selectOption('NONE');
    expect(await ids()).toEqual([1, ...range(3, 11)]);
    await input(condition(2), 'Value').fill('heavy');
    await condition(2).getByRole('alert').waitFor();
  });

  test('shows a refusal at the condition that caused it, until it is mended', async () => {
    const { page, ids, button, condition, settled } = await open();
    for (let added = 0; added < 3; added++) await button('+ Condition').click();
    await choose(condition(1), 'name', 'LIKE', 'Person');
    await choose(condition(2), 'age', 'EQ', 'old');
    await settled();
    await eventually(() => condition(2).getByRole('alert').textContent(), expect.stringContaining('"old"'));
    expect(await page.locator('.refused').count()).toBe(1);
    await input(condition(2), 'Value').fill('21');
    expect(await ids()).toEqual([1]);
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  test('a link that names what is not allowed is refused, not trimmed', async () => {
    const request = {
      orders: [{ column: 'salary' }],
      query: { filters: [{ field: 'nmae', op: 'EQ' as const, value: 'a' }] },
    };
    const { page, ids, button, condition } = await open(`?${toQueryString(request)}`);
    await condition(0).getByText('Did you mean "name"?').waitFor();
    await page.getByRole('region', { name: 'Rows' }).getByText('"salary"').waitFor();
    await button('Remove condition').click();
    await button('Reset search, order and paging').click();
    expect(await ids()).toEqual(range(1, 10));
  });

  test.each(['[{"field":"na', '[{"field":"@tags","op":"EQ"}]'])('a damaged link says so: %s', async (filters) => {
    const { page, ids, button } = await open(`?filters=${filters}`);
    await eventually(
      () => page.getByRole('alert').textContent(),
      expect.stringContaining('"filters" parameter is damaged'),
    );
    await button('Start afresh').click();
    expect(await ids()).toEqual(range(1, 10));
  });

  test('shows markup as text, in a cell, a facet and the request', async () => {
    const { page, ids, button, operations } = await open();
    await page.getByRole('cell', { name: MARKUP }).waitFor();
    await page.getByRole('button', { name: MARKUP }).click();
    expect(await ids()).toEqual([3]);
    await button('Request').click();
    await eventually(
      () => page.getByRole('group', { name: 'Variables' }).textContent(),
      expect.stringContaining(MARKUP),
    );
    expect(await page.locator('main img, main b').count()).toBe(0);
    expect(operations).not.toContain(`${server.origin}/markup`);
  });

  test('facets add up, come off again and keep their other bars', async () => {
    const { page, ids, button } = await open();
    await button('STAFF 10').click();
    await button('GUEST 10').click();
    expect((await ids()).slice(0, 4)).toEqual([1, 3, 4, 6]);
    await page.getByText('Rows 1–10 of 20').waitFor();
    await button('STAFF 10').click();
    await eventually(() => button('GUEST 10').getAttribute('aria-pressed'), 'true');
    await button('null 1').click();
    expect(await ids()).toEqual([4]);
  });

  test('counts a large list only when asked, and not again for each page', async () => {
    const { page, button, operations, settled } = await open('?list=readingPage');
    const scans = () => operations.filter((body) => /\btotal\b|facet\(/.test(body)).length;
    await page.getByText(/Rows 1–10 of about 1\d\d,\d{3}/).waitFor();
    expect(scans()).toBe(0);
    await button('Count exactly').click();
    await button('true 60,000').waitFor();
    await button('Next').click();
    await settled();
    await page.getByText('Rows 11–20 of 120,000').waitFor();
    expect(scans()).toBe(1);
  });

  test('takes a token, which survives a reload and stays out of the URL', async () => {
    const { page, ids, button } = await open('?list=teamPage');
    const paste = async (token) => {
      await page.locator('summary', { hasText: 'Token' }).click();
      await page.getByLabel('Bearer token').fill(token);
      await button('Use token').click();
    };
    await page.getByRole('main').getByText(/token/).first().waitFor();
    await paste('not.a.token');
    await page.getByText('A valid token is needed').waitFor();
    const token = await new SignJWT({ roles: ['admin'] })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime('1h')
      .sign(new TextEncoder().encode(JWT_SECRET));
    await paste(` Bearer ${token} `);
    expect(await ids()).toEqual([1, 2]);
    await input(page, 'Rows per page').selectOption('20');
    await page.reload();
    expect(await ids()).toEqual([1, 2]);
    expect(new URL(page.url()).search).toBe('?list=teamPage&size=20');

    await page.locator('summary', { hasText: 'Token set' }).click();
    await button('Forget token').click();
    await page.getByRole('table').waitFor({ state: 'detached' });
  });

  test('says when the server is out of reach, and recovers', async () => {
    const { page, ids, button, settled } = await open('', { offline: false });
    await settled();
    await page.context().setOffline(true);
    await input(page, 'Search').fill('son 3');
    await page.getByText('The server cannot be reached').waitFor();
    await page.context().setOffline(false);
    await button('Try again').click();
    expect(await ids()).toEqual([30]);
  });

  test('works by keyboard alone', async () => {
    const { page, ids, button, settled } = await open();
    await settled();
    const tabTo = async (target) => {
      for (let presses = 0; !(await target.evaluate((element) => element.matches(':focus'))); presses++) {
        expect(presses).toBeLessThan(40);
        await page.keyboard.press('Tab');
      }
    };
    await tabTo(button('+ Condition'));
    await page.keyboard.press('Enter');
    await tabTo(input(page, 'Value'));
    await page.keyboard.type('Person');
    await tabTo(button('Next'));
    await page.keyboard.press('Enter');
    expect(await ids()).toEqual(range(11, 20));
    await page.keyboard.press('Enter');
    expect(await ids()).toEqual(range(21, 30));
  });

  test('fits a phone', async () => {
    const inner = { relation: 'tags', filters: [{ field: 'label', op: 'EQ' as const, value: 'a' }] };
    const filters = [{ field: 'joined', op: 'BETWEEN' as const, value: ['2026-01-01T00:00Z', '2026-02-01T00:00Z'] }];
    const search = toQueryString({ query: { group: { groups: [{ filters, groups: [inner] }] } } });
    const { page, ids } = await open(`?${search}`, { viewport: { width: 360, height: 740 }, hasTouch: true });
    expect(await ids()).toEqual([1, 2]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});
