import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';

const bundle = (entry) =>
  build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });

test('the client is under 5 kB gzipped', async () => {
  const { outputFiles } = await bundle('src/client/index.ts');
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(5000);
});

test.each(['src/client/index.ts', 'src/client/adapters/index.ts', 'src/client/providers/index.ts'])(
  '%s needs no package, even for types',
  async (entry) => {
    const files = Object.keys((await bundle(entry)).metafile.inputs);
    const allowed = /^src\/(client\/|request\/(types|operators|reasons|limits|capabilities|writes)\.ts$)/;
    expect(files.filter((file) => !allowed.test(file))).toEqual([]);
    expect(files.filter((file) => /from '[^.]/.test(readFileSync(file, 'utf8')))).toEqual([]);
  },
);
