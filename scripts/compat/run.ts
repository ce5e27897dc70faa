// Fails where this checkout has lost something that a release in test/released/ had.
// With --record, adds the release in the given built checkout, or in this one, under the name of its commit.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { fail, root } from '../lib/project.mjs';
import { findLosses } from './find-losses.ts';
import { readReleases, readSurface } from './read-surface.ts';

const released = join(root, 'test/released');
const { values, positionals } = parseArgs({ options: { record: { type: 'boolean' } }, allowPositionals: true });

if (values.record) {
  const checkout = positionals[0] ? resolve(process.env.INIT_CWD ?? '.', positionals[0]) : root;
  const commit = execFileSync('git', ['rev-parse', 'HEAD'], { cwd: checkout, encoding: 'utf8' }).slice(0, 7);
  const surface = await readSurface(checkout, join(root, 'test/cases'));
  const folder = join(released, commit);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, text] of surface) writeFileSync(join(folder, name), text);
  console.log(`Recorded test/released/${commit}/.`);
} else {
  if (positionals.length > 0) fail('A folder is given only with --record.');
  const releases = readReleases(released);
  const reports: string[] = [];
  for (const [commit, before] of releases) {
    const losses = findLosses(before, await readSurface(root, join(released, commit)));
    if (losses.length > 0) reports.push([`Lost since the release ${commit}:`, ...losses].join('\n  '));
  }
  if (reports.length > 0) fail(reports.join('\n'));
  console.log(`Nothing is lost since the releases ${[...releases.keys()].join(', ')}.`);
}
