import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';

test('test/generated is what `npm run codegen` writes', () => {
  const command = ['node_modules/.bin/graphql-codegen', '--config', 'codegen.yml', '--check'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect({ status, output: status === 0 ? '' : stdout + stderr }).toEqual({ status: 0, output: '' });
});
