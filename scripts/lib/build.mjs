import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from './lock.mjs';
import { cache, filesIn, root, step, tsc } from './project.mjs';

const stamp = join(cache, 'build.stamp');
const buildInfo = join(cache, 'build.tsbuildinfo');

/** Brings dist up to date, and says whether that succeeded. A loose build passes in spite of errors. */
export async function build({ node = process.execPath, loose = process.env.BUILD_LOOSE === '1' } = {}) {
  if (isCurrent()) return true;
  return withLock('build', async () => {
    if (isCurrent()) return true;
    console.error('Building querygate...');
    const inputs = inputsFingerprint();
    rmSync(stamp, { force: true });
    const compiled = await compile(node);
    const bundled = (compiled || loose) && (await bundleExplorer(node));
    if (compiled && bundled) writeFileSync(stamp, inputs + fingerprint(filesIn('dist')));
    return loose || (compiled && bundled);
  });
}

async function compile(node) {
  const outputs = new Set(
    filesIn('src')
      .filter((file) => /(?<!\.d)\.ts$/.test(file))
      .flatMap((file) => ['.js', '.d.ts'].map((ending) => `dist${file.slice('src'.length, -'.ts'.length)}${ending}`)),
  );
  // tsc neither removes the output of a deleted source nor notices that an output has gone.
  for (const file of filesIn('dist')) {
    if (!outputs.has(file) && !file.startsWith('dist/explorer/')) rmSync(join(root, file));
  }
  const built = existsSync(buildInfo) ? readFileSync(buildInfo, 'utf8') : '';
  const lost = (file) =>
    !existsSync(join(root, file)) &&
    built.includes(`/src${file.slice('dist'.length).replace(/(\.d\.ts|\.js)$/, '.ts')}"`);
  if ([...outputs].some(lost)) rmSync(buildInfo);

  const compiled = await step(node, [tsc, '--incremental', '--tsBuildInfoFile', buildInfo]);
  if (existsSync(join(root, 'dist/cli/main.js'))) {
    chmodSync(join(root, 'dist/cli/main.js'), 0o755);
  }
  return compiled;
}

function bundleExplorer(node) {
  return !existsSync(join(root, 'explorer/build.mjs')) || step(node, ['explorer/build.mjs']);
}

function isCurrent() {
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === inputsFingerprint() + fingerprint(filesIn('dist'));
}

function inputsFingerprint() {
  const settings = ['tsconfig.json', 'package.json', 'package-lock.json', 'scripts/lib/build.mjs'];
  return fingerprint([...filesIn('src'), ...filesIn('explorer'), ...settings]);
}

function fingerprint(files) {
  const hash = createHash('sha256');
  for (const file of files) {
    const stats = statSync(join(root, file), { throwIfNoEntry: false });
    hash.update(`${file} ${stats?.mtimeMs} ${stats?.size}\n`);
  }
  return hash.digest('hex');
}
