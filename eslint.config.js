import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const root = import.meta.dirname;
const parts = readdirSync(join(root, 'src'));
const layers = [
  'request',
  'values',
  'catalog',
  'column-types',
  'model',
  'orm',
  'list',
  'plan',
  'policy',
  'sql',
  'execute',
];
const core = [...layers, 'graphql'];
const library = [...core, 'reply', 'trace', 'limits', 'advise', 'client', 'codegen', 'index.ts', 'testing.ts'];

/** What each part of src may import besides itself. A part that is not named here may import nothing. */
const arrows = {
  ...Object.fromEntries(core.map((part, index) => [part, core.slice(0, index)])),
  graphql: [...layers, 'reply', 'trace'],
  reply: ['request'],
  trace: ['request', 'plan', 'reply'],
  limits: ['request'],
  advise: core,
  'index.ts': library,
  'testing.ts': library,
  config: library,
  server: parts,
  cli: parts,
  demo: ['index.ts'],
  client: ['request'],
  codegen: ['request'],
  embedded: [],
};

function zone(target, allowed) {
  return {
    target,
    from: 'src',
    except: allowed,
    message: `From src, ${target} may import only: ${allowed.join(', ')}.`,
  };
}

const outsideChange = readdirSync(join(root, 'src'), { recursive: true })
  .map((path) => `src/${path.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.ts') && !path.startsWith('src/execute/write/change/'));

const zones = [
  ...parts.map((part) => zone(`src/${part}`, [...new Set([part, ...(arrows[part] ?? [])])])),
  zone('explorer', ['client']),
  // Every row change goes through `changeRows`, so that no way to a row can forget a rule.
  {
    target: outsideChange,
    from: ['insert', 'update', 'delete'].map((command) => `src/sql/build/${command}-statement.ts`),
    message: 'Only the steps of changeRows may change a row.',
  },
  {
    target: outsideChange,
    from: 'src/execute/write/change',
    except: ['change-rows.ts', 'end-write.ts'],
    message: 'Call changeRows, which runs all of its steps.',
  },
  { target: 'src', from: '.', except: ['src', 'node_modules', 'package.json'], message: 'Only src is published.' },
];

const unusedVariables = ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true }];

export default defineConfig(
  globalIgnores(['**/dist', '.cache', 'coverage', 'test/released', '**/generated', '**/*.generated.ts']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-unused-vars': unusedVariables } },
  { files: ['explorer/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommended],
    rules: { 'no-unused-vars': 'off', '@typescript-eslint/no-unused-vars': unusedVariables },
  },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: root } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': unusedVariables,
      // Apollo's hooks must be async whether or not they wait for anything.
      '@typescript-eslint/require-await': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowAny: false, allowNullish: false }],
    },
  },
  {
    files: ['src/**/*.ts', 'explorer/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createTypeScriptImportResolver({ project: join(root, 'tsconfig.json') })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { basePath: root, zones }],
      // The package's own name would lead round the arrows.
      'no-restricted-imports': ['error', { patterns: [{ regex: '^querygate(/|$)' }] }],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: { 'import-x/no-extraneous-dependencies': ['error', { devDependencies: false }] },
  },
  {
    files: ['test/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-unused-expressions': 'off',
    },
  },
);
