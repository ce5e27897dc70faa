// Fails where this checkout has lost something that the release in test/released/ had.
// With --record, makes the release in the given built checkout, or in this one, the release to compare with.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { fail, root } from '../lib/project.mjs';
import { findLosses } from './find-losses.ts';
import { readSurface } from './read-surface.ts';

const released = join(root, 'test/released');
const { values, positionals } = parseArgs({ options: { record: { type: 'boolean' } }, allowPositionals: true });

if (values.record) {
  const checkout = positionals[0] ? resolve(process.env.INIT_CWD ?? '.', positionals[0]) : root;
  const surface = await readSurface(checkout, join(checkout, 'test/cases'));
  rmSync(released, { recursive: true, force: true });
  mkdirSync(released);
  for (const [name, text] of surface) writeFileSync(join(released, name), text);
} else {
  if (positionals.length > 0) fail('A folder is given only with --record.');
  const before = new Map(readdirSync(released).map((name) => [name, readFileSync(join(released, name), 'utf8')]));
  const losses = findLosses(before, await readSurface(root, released));
  if (losses.length > 0) fail(['Lost since the release in test/released/:', ...losses].join('\n  '));
  console.log('Nothing is lost since the release in test/released/.');
}
