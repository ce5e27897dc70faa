import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { startShop, bearer } from '../client/shop.js';
import { runIn } from './shell.js';

/** `packed` is the folder that has the tarball. */
export function describeClientPackage(packed: string) {
  describe('querygate-client, installed alone', () => {
    let folder: string;
    beforeAll(() => {
      folder = mkdtempSync(join(tmpdir(), 'querygate-client-installed-'));
      writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
      runIn(folder, `npm install --offline --no-audit ${packed}/querygate-client-*.tgz`);
    });
    afterAll(() => rmSync(folder, { recursive: true, force: true }));

    test('brings no other package', () => {
      expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
        'querygate-client',
      ]);
    });

    test("compiles with a browser's types alone, and reads from serve", async () => {
      const shop = await startShop();
      try {
        writeFileSync(
          join(folder, 'main.ts'),
          `import { toQueryString } from 'querygate-client';
           import { fromAgGrid } from 'querygate-client/adapters';
           import { refineProvider } from 'querygate-client/providers';
           const provider = refineProvider(${JSON.stringify({ url: shop.url, headers: bearer({ sub: 'u1' }) })});
           const { data } = await provider.getOne({ resource: 'productPage', id: 2 });
           console.log(data.name, toQueryString(fromAgGrid({ startRow: 0, endRow: 5 })));`,
        );
        runIn(folder, `node ${resolve('node_modules/typescript/bin/tsc')} main.ts --module nodenext --strict`);
        expect(runIn(folder, 'node main.js')).toBe('Desk page=1&size=5\n');
      } finally {
        await shop.stop();
      }
    });

    test('is a plugin that GraphQL Code Generator can load', () => {
      const generates = { 'lists.ts': { plugins: ['querygate-client/codegen'] } };
      writeFileSync(join(folder, 'codegen.json'), JSON.stringify({ schema: resolve('schema.graphql'), generates }));
      runIn(folder, `node ${resolve('node_modules/.bin/graphql-codegen')} --config codegen.json`);
      expect(runIn(folder, 'cat lists.ts')).toContain('approvalProcessPage: {');
    });
  });
}
