import { spawnSync } from 'node:child_process';

/** What the compiler says of the files that a tsconfig.json includes. It runs faster outside jest's sandbox. */
export function typeErrors(tsconfig: string) {
  const script = 'test/support/print-type-errors.js';
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, tsconfig], { encoding: 'utf8' });
  return { status, output: stdout + stderr };
}
