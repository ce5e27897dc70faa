import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';
import { onNode, runIn, whileServing } from './shell.js';

const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** `installed` is the package as npm unpacked it from the tarball. */
export function describeExamples(installed: string) {
  describe('the applications in examples/', () => {
    let root: string;
    let database: TestDatabase;
    beforeAll(async () => {
      root = mkdtempSync(join(tmpdir(), 'querygate-examples-'));
      database = await createDatabase(readFileSync('examples/tables.sql', 'utf8'));
    });
    afterAll(async () => {
      rmSync(root, { recursive: true, force: true });
      await database?.drop();
    });

    /** Links what the example and the package declare, and no more. Apollo Server is there only if the example asks. */
    function build(name: string) {
      const folder = join(root, name);
      cpSync(join('examples', name), folder, { recursive: true, filter: (path) => !/node_modules|dist$/.test(path) });
      cpSync(installed, join(folder, 'node_modules/querygate'), {
        recursive: true,
        filter: (path) => path !== join(installed, 'node_modules'),
      });
      const { dependencies, devDependencies, scripts } = manifestOf(folder);
      const own = manifestOf(installed);
      const { '@apollo/server': _, ...peers } = own.peerDependencies;
      for (const linked of Object.keys({ ...own.dependencies, ...peers, ...dependencies, ...devDependencies })) {
        if (linked === 'querygate') continue;
        const link = join(folder, 'node_modules', linked);
        mkdirSync(dirname(link), { recursive: true });
        symlinkSync(resolve('node_modules', linked), link);
      }
      runIn(folder, `node node_modules/typescript/bin/${scripts.build}`);
      const env = {
        ...onNode(process.execPath),
        DATABASE_URL: database.url,
        PORT: '0',
        APOLLO_TELEMETRY_DISABLED: 'true',
      };
      return {
        test: (flags = '') => JSON.parse(runIn(folder, `${scripts.test} --runInBand --json ${flags}`)),
        serve: (use: (ask: (query: string) => Promise<any>) => Promise<void>) =>
          whileServing(folder, scripts.start, env, (url) => use((query) => post(url, query))),
      };
    }

    const filtered = (field: string, op: string, value: unknown) =>
      `(request: { query: { filters: [{ field: "${field}", op: ${op}, value: ${JSON.stringify(value)} }] } })`;

    test('CommonJS with decorator entities and Express compiles, answers, and passes its jest tests', async () => {
      const example = build('express-commonjs');
      await example.serve(async (ask) => {
        expect(
          await ask(`{ bookPage${filtered('title', 'EQ', 'Dear')} { records { title author { name } } } }`),
        ).toEqual({
          data: { bookPage: { records: [{ title: 'Dear', author: { name: 'Ada' } }] } },
        });
        expect((await ask(`{ bookPage${filtered('price', 'GT', 10)} { total } }`)).errors).toMatchObject([
          { extensions: { reason: 'field.unknown' } },
        ]);
        expect((await ask('mutation { addAuthor(name: "Ada") { id } }')).errors).toMatchObject([
          { message: 'That name is taken.' },
        ]);
      });
      expect(example.test()).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
      expect(example.test(`--config '{ "preset": "ts-jest", "roots": ["src"] }'`)).toMatchObject({ numPassedTests: 2 });
    });

    test("the jest set-up in the docs is the example's", () => {
      const page = readFileSync('docs/hosts.md', 'utf8');
      for (const name of ['jest.config.js', 'tsconfig.jest.json'])
        expect(page).toContain(readFileSync(join('examples/express-commonjs', name), 'utf8').replace(/^\/\/.*\n/, ''));
    });

    test('ESM with defineEntity and Yoga compiles and answers, without Apollo', () =>
      build('yoga-esm').serve(async (ask) => {
        expect(
          await ask(`{ bookPage${filtered('author.name', 'EQ', 'Ada')} { total } book(key: { id: 2 }) { price } }`),
        ).toEqual({
          data: { bookPage: { total: 2 }, book: { price: '50.5' } },
        });
        expect(await ask('mutation { updateBook(key: { id: 1 }, values: { title: "Cheaper" }) { title } }')).toEqual({
          data: { updateBook: { title: 'Cheaper' } },
        });
        expect((await ask('{ a { b { c { d { e { f } } } } } }')).errors).toMatchObject([
          { extensions: { limit: 'depth' } },
        ]);
      }));

    test('two subgraphs compile, compose, and answer through a gateway', () =>
      build('federation').serve(async (ask) => {
        const query = `{
          reviewPage${filtered('stars', 'GE', 4)} { records { book { title } } facet(field: "stars") { count } }
          book(key: { id: 2 }) { title }
          bookCount
          catalogLists { name writes { action } }
          reviewsLists { name }
        }`;
        expect(await ask(query)).toEqual({
          data: {
            reviewPage: { records: [{ book: { title: 'Dear' } }], facet: [{ count: 1 }, { count: 1 }] },
            book: { title: 'Dear' },
            bookCount: 2,
            catalogLists: [{ name: 'bookPage', writes: [{ action: 'UPDATE' }] }],
            reviewsLists: [{ name: 'reviewPage' }],
          },
        });
        expect(await ask('mutation { updateBook(key: { id: 1 }, values: { title: "Cheapest" }) { title } }')).toEqual({
          data: { updateBook: { title: 'Cheapest' } },
        });
        await database.query('update book set is_deleted = true where id = 1');
        expect((await ask('{ reviewPage { records { book { title } } } }')).data.reviewPage.records).toEqual([
          { book: null },
          { book: { title: 'Dear' } },
        ]);
      }));
  });
}
