import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { describeInBrowser, launchBrowser } from '../explorer/browser.js';
import { startCommand } from '../explorer/command.js';
import { eventually } from '../explorer/eventually.js';
import { createDatabase } from '../support/database.js';
import { bearer, startShop } from './shop.js';

const REACT_ADMIN = 'examples/react-admin/src/app.tsx';
const REFINE = 'test/client/apps/refine.tsx';
const GRIDS = 'test/client/apps/grids.tsx';
const read = (path: string) => readFileSync(path, 'utf8');

test.each([REACT_ADMIN, REFINE])('%s is under 30 lines', (path) => {
  expect(read(path).trimEnd().split('\n').length).toBeLessThan(30);
});

test("the screen in the docs is the example's", () => {
  expect(read('docs/frontend.md')).toContain(read(REACT_ADMIN));
});

describeInBrowser('screens against serve, from another origin', () => {
  let browser, page, site, origin, script, crashes;

  const bundles = new Map<string, Promise<string>>();

  async function bundle(entry: string) {
    const alias = Object.fromEntries(
      ['providers', 'adapters'].map((name) => [`querygate-client/${name}`, resolve(`src/client/${name}/index.ts`)]),
    );
    const define = { 'process.env.NODE_ENV': '"production"' };
    const options = { bundle: true, format: 'esm', jsx: 'automatic', write: false, logLevel: 'error' } as const;
    const { outputFiles } = await build({ ...options, entryPoints: [entry], alias, define });
    return outputFiles[0].text;
  }
  async function serveApp(entry: string, url: string) {
    script = (await bundles.get(entry)!).replace('http://127.0.0.1:4000/graphql', url);
  }

  beforeAll(async () => {
    // esbuild works on these while the browser and the servers start.
    for (const entry of [REACT_ADMIN, REFINE, GRIDS]) bundles.set(entry, bundle(entry));
    site = createServer((request, response) => {
      const isScript = request.url === '/dist/app.js';
      response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
      response.end(isScript ? script : read('examples/react-admin/index.html'));
    }).listen(0, '127.0.0.1');
    await once(site, 'listening');
    origin = `http://127.0.0.1:${site.address().port}`;
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    site.close();
  });
  beforeEach(async () => {
    page = await browser.newPage({
      timezoneId: 'America/Los_Angeles',
      locale: 'en-US',
      reducedMotion: 'reduce',
      viewport: { width: 3800, height: 900 },
    });
    // Playwright waits for each menu and dialog to stop moving.
    await page.addInitScript(() => {
      const still = new CSSStyleSheet();
      still.replaceSync(
        '*, ::before, ::after { transition-duration: 0s !important; animation-duration: 0s !important }',
      );
      document.adoptedStyleSheets = [still];
    });
    crashes = [];
    page.on('pageerror', (error) => crashes.push(error.message));
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
  });
  afterEach(async () => {
    await page.close();
    expect(crashes).toEqual([]);
  });

  const shows = (selector: string, texts: string[]) =>
    eventually(async () => (await page.locator(selector).allTextContents()).map((text) => text.trim()), texts);
  const press = (name: string) => page.getByRole('button', { name, exact: true }).first().click();

  describe('books', () => {
    let database, server, folder;
    beforeAll(async () => {
      database = await createDatabase(read('examples/tables.sql'));
      folder = mkdtempSync(join(tmpdir(), 'querygate-screens-'));
      const config = join(folder, 'querygate.yaml');
      writeFileSync(config, read('examples/react-admin/querygate.yaml').replace('http://127.0.0.1:5173', origin));
      server = await startCommand(['serve', '--config', config], { DATABASE_URL: database.url });
    });
    afterAll(async () => {
      await server?.stop();
      await database?.drop();
      rmSync(folder, { recursive: true, force: true });
    });
    beforeEach(() => database.query('delete from book where id > 2'));
    const holds = (rows: object[]) =>
      eventually(() => database.query('select title, price, author_id, is_deleted from book where id > 2'), rows);
    const book = (price: string, is_deleted = false) => ({ title: 'Middling', price, author_id: 1, is_deleted });

    test('react-admin lists, sorts, filters, creates, edits and deletes', async () => {
      await serveApp(REACT_ADMIN, `${server.origin}/graphql`);
      await page.goto(origin);
      const titles = 'tbody td.column-title';
      await shows(titles, ['Cheap', 'Dear']);
      await page.locator('th.column-title').getByRole('button').click();
      await page.getByLabel('Sort by title descending').click();
      await shows(titles, ['Dear', 'Cheap']);
      await page.getByLabel('Search', { exact: true }).fill('CHE');
      await shows(titles, ['Cheap']);

      await page.getByRole('link', { name: 'Create' }).click();
      await page.locator('input[name=title]').fill('Middling');
      await page.locator('input[name=price]').fill('-1');
      await page.getByRole('combobox').fill('ad');
      await page.getByRole('option', { name: 'Ada' }).click();
      await press('Save');
      await page.locator('.ra-input-price .Mui-error', { hasText: 'at least 0' }).waitFor();
      await holds([]);
      await page.locator('input[name=price]').fill('20');
      await press('Save');
      await holds([book('20')]);

      await page.getByRole('button', { name: 'Delete' }).waitFor();
      await page.locator('input[name=price]').fill('25');
      await press('Save');
      await holds([book('25')]);

      await page.getByLabel('Search', { exact: true }).fill('mid');
      await shows('tbody td.column-price', ['25']);
      await page.locator(titles).click();
      await page.locator('input[name=title]').waitFor();
      await press('Delete');
      await press('Confirm');
      await holds([book('25', true)]);
    });

    test('Refine lists, sorts, filters, creates, edits and deletes', async () => {
      await serveApp(REFINE, `${server.origin}/graphql`);
      await page.goto(origin);
      const lists = (titles: string[]) =>
        eventually(
          () => page.locator('li input:first-child').evaluateAll((all) => all.map(({ value }) => value)),
          titles,
        );
      const enter = async (values: object) => {
        for (const [name, value] of Object.entries(values)) await page.locator(`input[name=${name}]`).fill(value);
        await press('Save');
      };
      await lists(['Cheap', 'Dear']);
      await press('Dearest first');
      await lists(['Dear', 'Cheap']);

      await enter({ title: 'Middling', price: '-1', authorId: '1' });
      await page.getByText('at least 0').waitFor();
      await enter({ title: 'Middling', price: '20', authorId: '1' });
      await holds([book('20')]);
      await lists(['Dear', 'Middling', 'Cheap']);

      await press('Middling');
      await eventually(() => page.locator('input[name=price]').inputValue(), '20');
      await enter({ price: '60' });
      await holds([book('60')]);
      await lists(['Middling', 'Dear', 'Cheap']);

      await page.getByLabel('Search').fill('MID');
      await lists(['Middling']);
      await press('Delete');
      await holds([book('60', true)]);
      await lists([]);
    });
  });

  describe('grids whose columns come from lists', () => {
    let shop;
    beforeAll(async () => {
      shop = await startShop();
      await serveApp(GRIDS, shop.url);
    });
    afterAll(() => shop?.stop());
    const open = (screen: string) =>
      page.goto(`${origin}/?${new URLSearchParams({ screen, as: bearer({ sub: 'u1' }).authorization })}`);

    test('AG Grid', async () => {
      await open('ag');
      const heading = (name: string) => page.locator(`.ag-header-cell[col-id="${name}"]`);
      const names = (expected: string[]) =>
        eventually(async () => (await page.locator('.ag-cell[col-id=name]').allTextContents()).sort(), expected);
      await names(['Desk', 'Lamp', 'lamp 5%']);
      await shows('.ag-header-cell-sortable .ag-header-cell-text', ['Id', 'Price', 'Brand name']);
      expect(await heading('contact').locator('.ag-header-cell-filter-button').count()).toBe(0);
      await heading('brand.name').locator('.ag-header-cell-text').click();
      await shows('[row-index="1"] .ag-cell[col-id="brand.name"]', ['Zed']);

      await heading('active').locator('.ag-header-cell-filter-button').click();
      await page.locator('.ag-filter-select').first().click();
      await shows('.ag-select-list-item', ['Choose one', 'Yes', 'No']);
      await page.getByRole('option', { name: 'No' }).click();
      await names(['Desk']);
    });

    test("MUI, with days in the browser's zone", async () => {
      await open('mui');
      await shows('[role=gridcell][data-field=born]', ['1/31/2026', '2/1/2026', '']);
      await shows('.MuiDataGrid-columnHeader--sortable .MuiDataGrid-columnHeaderTitle', ['Id', 'Price', 'Brand name']);
      await press('Filters');
      await page.getByRole('combobox', { name: /^Column/ }).click();
      await page.getByRole('option', { name: 'Stock' }).click();
      await page.getByRole('combobox', { name: /^Operator/ }).click();
      await shows('[role=listbox]:visible >> nth=-1 >> [role=option]', ['>=']);
      await page.getByRole('option', { name: '>=' }).click();
      await page.getByLabel('Value').fill('2');
      await shows('[role=gridcell][data-field=name]', ['Lamp']);
    });

    test('ProTable', async () => {
      await open('pro');
      const names = '.ant-table-row td:nth-child(3)';
      // While it shows its spinner, the button ignores a click.
      const search = () => page.locator('form .ant-btn-primary:not(.ant-btn-loading)').click();
      await shows(names, ['Lamp', 'Desk', 'lamp 5%']);
      await page.locator('input#name').fill('LAMP');
      await search();
      await shows(names, ['Lamp', 'lamp 5%']);
      await page.locator('input#brand_name').fill('zE');
      await search();
      await shows(names, ['lamp 5%']);
    });

    test('react-querybuilder', async () => {
      await open('builder');
      await press('+ Rule');
      await page.locator('.rule-fields').selectOption('tags');
      await shows('.rule-operators option', ['contains', 'does not contain']);
      await page.locator('.rule-fields').selectOption('seen');
      await page.locator('.rule-operators').selectOption('between');
      await page.locator('.rule-value-list-item').first().fill('2026-01-31');
      await page.locator('.rule-value-list-item').last().fill('2026-01-01');
      await press('Find');
      await shows('output', ['Found 1.']);
    });
  });
});
