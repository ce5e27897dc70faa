// Runs on a fresh clone, on Node 20: nothing here may import a package.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './build.mjs';
import { withLock } from './lock.mjs';
import { fail, readJson, root, run, step } from './project.mjs';

const projectNode = join(root, 'node_modules/node/bin', process.platform === 'win32' ? 'node.exe' : 'node');

/** Installs what is missing, builds what has changed, and hands over to the project's own Node with these arguments. */
export async function launch(args, cwd = root) {
  if (!isInstalled()) await withLock('install', install);
  const node = existsSync(projectNode) ? projectNode : process.execPath;
  if (node !== projectNode) {
    console.error(`Using Node ${process.versions.node}, since Node 24 is missing: "npm rebuild node" installs it.`);
  }
  if (!(await build({ node }))) fail('The build failed.');

  if (process.execve && process.platform !== 'win32') {
    process.chdir(cwd);
    process.execve(node, [node, ...args], process.env);
  }
  process.exit(await run(node, args, { cwd }));
}

async function install() {
  if (isInstalled()) return;
  console.error('Installing dependencies...');
  // Unlike "npm ci", this keeps what is already there. The log level undoes the -s of "npm run -s".
  const args = [
    'install',
    '--no-save',
    '--include=dev',
    '--include=optional',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  const npm = process.env.npm_execpath;
  const installed = npm?.endsWith('npm-cli.js') ? step(process.execPath, [npm, ...args]) : step('npm', args);
  if (!(await installed)) fail('Installing the dependencies failed.');
}

/** npm writes its record of node_modules last, so an interrupted install does not count. */
function isInstalled() {
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) =>
      path === '' || optional || (installed[path]?.version === version && existsSync(join(root, path))),
  );
}
