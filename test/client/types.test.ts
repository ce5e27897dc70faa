import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';

test('right requests and real grid state compile, and each line marked as wrong does not', () => {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'test/client/types'];
  const { status, stdout } = spawnSync(process.execPath, tsc, { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
