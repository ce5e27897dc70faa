// querygate-client: the entry points that browsers and code generators use, with no dependency.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { root } from './lib/project.mjs';

interface Manifest {
  version: string;
  license: string;
  exports: Record<string, string | { types: string; default: string }>;
}

const README = `# querygate-client

The client of querygate, a GraphQL server for PostgreSQL. It has no dependencies.

| Import                       | Holds                                                          |
| ---------------------------- | -------------------------------------------------------------- |
| \`querygate-client/providers\` | Data providers for react-admin and Refine                      |
| \`querygate-client/adapters\`  | Columns and requests for AG Grid, MUI, ProTable, query builders |
| \`querygate-client\`           | Typed requests, errors and URLs                                |
| \`querygate-client/codegen\`   | A GraphQL Code Generator plugin                                |

The manual is docs/frontend.md in querygate's repository.
`;

/** These files and all that they import. Of packages, only the plugin's declarations may name one. */
function withImports(entries: readonly string[]): Set<string> {
  const files = new Set(entries.map((entry) => posix.normalize(entry)));
  for (const file of files) {
    const isDeclaration = file.endsWith('.d.ts');
    for (const { fileName } of ts.preProcessFile(readFileSync(join(root, file), 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) {
        const path = posix.join(posix.dirname(file), fileName);
        files.add(isDeclaration ? path.replace(/\.js$/, '.d.ts') : path);
      } else if (!(isDeclaration && fileName === 'graphql' && file.startsWith('dist/codegen/'))) {
        throw new Error(`${file} imports ${fileName}, which querygate-client does not install.`);
      }
    }
  }
  return files;
}

/** Packs a package's folder as it is, and gives the tarball's path. */
export function pack(folder: string, destination: string): string {
  const flags = ['--ignore-scripts', '--silent', '--pack-destination', destination];
  const output = execFileSync('npm', ['pack', ...flags], { cwd: folder, encoding: 'utf8' });
  return join(destination, output.trim().split('\n').at(-1) ?? '');
}

export function packClient(destination: string): string {
  const whole = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest;
  const entries = Object.entries(whole.exports).flatMap(([path, target]) =>
    typeof target === 'object' && /^\.\/(client|codegen)\b/.test(path)
      ? [{ path: path.replace('/client', ''), target }]
      : [],
  );
  const main = entries.find(({ path }) => path === '.')?.target;
  const subpaths = entries.filter(({ path }) => path !== '.');
  const manifest = {
    name: 'querygate-client',
    version: whole.version,
    description: 'Data providers, grid adapters, typed requests and a code generator plugin for querygate',
    keywords: ['querygate', 'graphql', 'react-admin', 'refine', 'ag-grid'],
    license: whole.license,
    type: 'module',
    sideEffects: false,
    main: main?.default,
    types: main?.types,
    typesVersions: { '*': Object.fromEntries(subpaths.map(({ path, target }) => [path.slice(2), [target.types]])) },
    exports: {
      ...Object.fromEntries(entries.map(({ path, target }) => [path, target])),
      './package.json': './package.json',
    },
    peerDependencies: { graphql: '*' },
    peerDependenciesMeta: { graphql: { optional: true } },
  };

  const folder = mkdtempSync(join(tmpdir(), 'querygate-client-'));
  try {
    for (const file of [...withImports(entries.flatMap(({ target }) => [target.types, target.default])), 'LICENSE'])
      cpSync(join(root, file), join(folder, file));
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
    writeFileSync(join(folder, 'README.md'), README);
    return pack(folder, destination);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
