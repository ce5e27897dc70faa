import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';

const root = fileURLToPath(new URL('../..', import.meta.url));
const project = realpathSync(mkdtempSync(join(tmpdir(), 'querygate-lint-')));

const ARROW = 'import-x/no-restricted-paths';
const imports: [from: string, to: string, rules: string[]][] = [
  ['src/values/a.ts', 'src/request/leaf.ts', []],
  ['src/cli/a.ts', 'src/embedded/leaf.ts', []],
  ['src/demo/a.ts', 'src/index.ts', []],
  ['src/index.ts', 'src/sql/leaf.ts', []],
  ['explorer/a.ts', 'src/client/leaf.ts', []],
  ['src/request/b.ts', 'src/values/leaf.ts', [ARROW]],
  ['src/catalog/b.ts', 'src/model/leaf.ts', [ARROW]],
  ['src/model/b.ts', 'src/orm/leaf.ts', [ARROW]],
  ['src/plan/b.ts', 'src/sql/leaf.ts', [ARROW]],
  ['src/trace/b.ts', 'src/list/leaf.ts', [ARROW]],
  ['src/graphql/b.ts', 'src/index.ts', [ARROW]],
  ['src/config/b.ts', 'src/server/leaf.ts', [ARROW]],
  ['src/demo/b.ts', 'src/list/leaf.ts', [ARROW]],
  ['src/client/adapters/b.ts', 'src/values/leaf.ts', [ARROW]],
  ['src/embedded/b.ts', 'src/request/leaf.ts', [ARROW]],
  ['src/testing.ts', 'src/config/leaf.ts', [ARROW]],
  ['src/unlisted/b.ts', 'src/request/leaf.ts', [ARROW]],
  ['src/server/b.ts', 'explorer/leaf.ts', [ARROW]],
  ['explorer/b.ts', 'src/request/leaf.ts', [ARROW]],
  ['src/plan/c.ts', 'src/policy/leaf.ts', [ARROW]],
  ['src/execute/write/change/a.ts', 'src/sql/build/insert-statement.ts', []],
  ['src/execute/write/a.ts', 'src/execute/write/change/change-rows.ts', []],
  ['src/execute/write/b.ts', 'src/sql/build/insert-statement.ts', [ARROW]],
  ['src/execute/b.ts', 'src/sql/build/update-statement.ts', [ARROW]],
  ['src/config/encrypt/b.ts', 'src/sql/build/delete-statement.ts', [ARROW]],
  ['src/execute/write/c.ts', 'src/execute/write/change/store-rows.ts', [ARROW]],
  ['src/graphql/c.ts', 'src/execute/write/change/store-rows.ts', [ARROW]],
  ['src/sql/hen.ts', 'src/sql/egg.ts', ['import-x/no-cycle']],
  ['src/sql/egg.ts', 'src/sql/hen.ts', ['import-x/no-cycle']],
];

let results: { filePath: string; messages: { ruleId: string | null }[] }[];

function write(path: string, text: string) {
  mkdirSync(dirname(join(project, path)), { recursive: true });
  writeFileSync(join(project, path), text);
}

beforeAll(() => {
  for (const file of ['eslint.config.js', 'tsconfig.json', 'package.json']) {
    copyFileSync(join(root, file), join(project, file));
  }
  symlinkSync(join(root, 'node_modules'), join(project, 'node_modules'));
  for (const [, to] of imports) write(to, 'export const value = 1;');
  for (const [from, to] of imports) {
    const specifier = `./${relative(dirname(from), to).replace(/ts$/, 'js')}`;
    write(from, `import { value as other } from '${specifier}';\nexport const value: number = other;`);
  }
  const eslint = join(root, 'node_modules/eslint/bin/eslint.js');
  const { stdout, stderr } = spawnSync(process.execPath, [eslint, '--format=json', 'src', 'explorer'], {
    cwd: project,
    encoding: 'utf8',
  });
  if (!stdout) throw new Error(stderr);
  results = JSON.parse(stdout);
});

afterAll(() => rmSync(project, { recursive: true }));

test.each(imports)('%s importing %s breaks %j', (from, _to, rules) => {
  const result = results.find(({ filePath }) => filePath === join(project, from));
  expect(result?.messages.map(({ ruleId }) => ruleId)).toEqual(rules);
});
