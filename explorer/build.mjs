import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const source = fileURLToPath(new URL('.', import.meta.url));
const root = join(source, '..');
const target = join(root, 'dist', 'explorer');

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { main: 'explorer/src/main.tsx', styles: 'explorer/styles/index.css' },
  outdir: target,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['es2023', 'chrome111', 'firefox115', 'safari16.4'],
  define: { 'process.env.NODE_ENV': '"production"' },
  banner: { js: '/*! The licences of the bundled packages are in licenses.txt, beside this file. */' },
  legalComments: 'eof',
  metafile: true,
  write: false,
});

/** The licence of every package that has code in the bundle. */
async function licences() {
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [];
  for (const folder of [...folders].sort().map((path) => join(root, path))) {
    const { name, version } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${name} is bundled into the explorer, but has no licence file to ship with it.`);
    notices.push(`${name} ${version}\n\n${(await readFile(join(folder, file), 'utf8')).trim()}\n`);
  }
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}

const files = new Map([
  ...outputFiles.map((file) => [basename(file.path), file.contents]),
  ['index.html', await readFile(join(source, 'index.html'))],
  ['icon.svg', await readFile(join(source, 'icon.svg'))],
  ['licenses.txt', await licences()],
]);

// Each file is swapped in whole, so a server that starts during a build never finds one missing.
await mkdir(target, { recursive: true });
for (const [name, contents] of files) {
  const draft = join(target, '..', `.${name}.${process.pid}`);
  await writeFile(draft, contents);
  await rename(draft, join(target, name));
}
for (const name of await readdir(target)) {
  if (!files.has(name)) await rm(join(target, name), { recursive: true });
}
