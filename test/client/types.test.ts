import { expect, test } from '@jest/globals';
import { typeErrors } from '../support/type-errors.js';

test('right requests and real grid state compile, and each line marked as wrong does not', () => {
  expect(typeErrors('test/client/types/tsconfig.json')).toEqual({ status: 0, output: '' });
});
