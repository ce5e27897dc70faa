import { expect, test } from '@jest/globals';
import { typeErrors } from '../support/type-errors.js';

test('right definitions compile, and each wrong one fails to', () => {
  expect(typeErrors('test/types/tsconfig.json')).toEqual({ status: 0, output: '' });
});
