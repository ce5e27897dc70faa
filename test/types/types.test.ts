import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';

test('right definitions compile, and each wrong one fails to', () => {
  const { status, stdout } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'test/types'], {
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
