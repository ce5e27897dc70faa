import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from '@jest/globals';
import { SignJWT } from 'jose';
import { createDatabase } from '../support/database.js';
import { launchBrowser } from './browser.js';
import { startCommand } from './command.js';
import { eventually } from './eventually.js';
import { openExplorer } from './explorer-page.js';

const JWT_SECRET = 'a secret for the explorer tests, and for nothing else';
export const MARKUP = '<img src=/markup onerror=alert(1)>';

const tokenFor = (roles) =>
  new SignJWT({ roles })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(new TextEncoder().encode(JWT_SECRET));

/** One server and one tab for shop.yaml, with fresh rows for each test. */
export function useShop() {
  let database, server, browser, explorer;
  beforeAll(async () => {
    database = await createDatabase(readFileSync('test/explorer/shop.sql', 'utf8'));
    const env = { DATABASE_URL: database.url, JWT_SECRET };
    server = await startCommand(['serve', '--config', 'test/explorer/shop.yaml'], env);
    browser = await launchBrowser();
  });
  beforeEach(() => database.query('call refill()'));
  afterEach(() => expect(explorer?.takeFaults() ?? []).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await server?.stop();
    await database?.drop();
  });

  return {
    /** Each row as its values, with bars between. */
    rows: async (sql: string) => (await database.query(sql)).map((row) => Object.values(row).map(String).join('|')),
    /** With no `roles`, there is no token. */
    async open(search: string, roles?: string[], viewport = { width: 1440, height: 900 }) {
      const token = roles && (await tokenFor(roles));
      // No form may depend on the browser's zone.
      const options = { token, viewport, timezoneId: 'America/Los_Angeles' };
      if (explorer) {
        await explorer.page.setViewportSize(viewport);
        await explorer.visit(search, token);
      } else explorer = await openExplorer(browser, server.origin, search, options);
      const opened: Awaited<ReturnType<typeof openExplorer>> = explorer;
      const { page, operations, button } = opened;
      const field = (label, within: any = page.locator('form')) => within.getByLabel(label, { exact: true });
      return {
        ...opened,
        field,
        group: (name) => page.getByRole('group', { name, exact: true }),
        said: (text) => page.locator('.toast').getByText(text).waitFor(),
        /** What a screen reader is told of a field besides its label. */
        notesOf: (control) =>
          control.evaluate(
            (element) => element.ownerDocument.getElementById(element.getAttribute('aria-describedby')).textContent,
          ),
        focused: (control) => eventually(() => control.evaluate((element) => element.matches(':focus')), true),
        sent: () =>
          operations.filter((body) => body.includes('mutation Write')).map((body) => JSON.parse(body).variables),
        async option(label, choice) {
          await field(`Options for ${label}`).click();
          await button(choice).click();
        },
      };
    },
  };
}

export type Shop = ReturnType<typeof useShop>;
