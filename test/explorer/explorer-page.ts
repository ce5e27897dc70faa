import { expect } from '@jest/globals';
import type { Browser, BrowserContextOptions } from 'playwright-core';

type Options = BrowserContextOptions & { token?: string };

// All three must hold at one moment. Playwright's own waits would look only every half second once one takes long.
const SETTLED = `new Promise((resolve, reject) => {
  const look = () => {
    const has = (selector) => document.querySelector(selector);
    const hasScreen = ['Rows', 'Record', 'Summary'].some((name) => has('section[aria-label=' + name + ']'));
    if (!hasScreen || has('[aria-busy=true]') || /Loading [a-z ]+…/.test(document.body.textContent)) return;
    observer.disconnect();
    resolve();
  };
  const observer = new MutationObserver(look);
  observer.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
  setTimeout(() => reject(new Error('The page did not settle: ' + document.body.innerText)), 20000);
  look();
})`;

/** Opens the explorer, and notes whatever it must never do: leave the origin, throw, or break the content policy. */
export async function openExplorer(browser: Browser, origin: string, search = '', { token, ...options }: Options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  const faults: string[] = [];
  const operations: string[] = [];
  await context.route(
    (url) => url.origin !== origin,
    (route) => {
      faults.push(`Left the origin: ${route.request().url()}`);
      return route.abort();
    },
  );
  page.on('request', (request) => operations.push(request.postData() ?? request.url()));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  const visit = async (to: string, as?: string) => {
    if (as || page.url() !== 'about:blank') {
      await page.goto(`${origin}/explorer/icon.svg`);
      await page.evaluate(`localStorage.clear(); sessionStorage.clear();`);
      if (as) await page.evaluate(`sessionStorage.setItem('querygate.token', '${as}')`);
    }
    operations.length = 0;
    await page.goto(`${origin}/explorer${to}`);
  };
  await visit(search, token);

  const settled = () => page.evaluate(SETTLED);
  return {
    page,
    operations,
    settled,
    /** Starts afresh in the same tab, which costs far less than a new one. */
    visit,
    takeFaults: () => faults.splice(0),
    button: (name) => page.getByRole('button', { name, exact: true }),
    link: (name) => page.getByRole('link', { name, exact: true }),
    condition: (index) => page.getByRole('group', { name: 'Condition', exact: true }).nth(index),
    async ids() {
      await settled();
      return (await page.locator('tbody td:first-of-type').allTextContents()).map(Number);
    },
    async close() {
      await context.close();
      expect(faults).toEqual([]);
    },
  };
}
