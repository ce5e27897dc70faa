import { expect, test } from '@jest/globals';
import { failureOf, formFieldAt } from '../../src/client/index.js';
import { QueryError, faultAt, writeRefusal } from '../../src/request/query-error.js';

test.each([
  [['values', 'name'], { row: undefined, field: 'name', path: ['name'] }],
  [['add', 'stock'], { row: undefined, field: 'stock', path: ['stock'] }],
  [['values', 0, 'values'], { row: 0, field: 'values', path: ['values'] }],
  [['changes', 2, 'add', 'stock'], { row: 2, field: 'stock', path: ['stock'] }],
  [['changes', 1, 'values', 'sizes', 3, 'label'], { row: 1, field: 'sizes', path: ['sizes', 3, 'label'] }],
  [['values', 'colours', 1], { row: undefined, field: 'colours', path: ['colours', 1] }],
  [['values', 2], undefined],
  [['changes', 0, 'version'], undefined],
  [['key', 'id'], undefined],
  [['query', 'filters', 0, 'value'], undefined],
  [[], undefined],
])('%j is on the form at %j', (inputPath, field) => {
  expect(formFieldAt(inputPath)).toEqual(field);
});

test.each([
  [writeRefusal('unique.conflict', ['values', 'sku'], 'No.'), { errno: 10006, reason: 'unique.conflict' }],
  [faultAt('NOT_FOUND', ['changes', 1], 'No.'), { row: 1 }],
  [faultAt('STALE_VERSION', ['changes', 0, 'version'], 'No.'), { row: 0 }],
  [new QueryError('WRITE_UNCERTAIN', 'No.'), {}],
])('failureOf knows the errors of writes (%#)', (error, details) => {
  const body = JSON.parse(JSON.stringify({ errors: [error] }));
  expect(failureOf(body)).toMatchObject({ code: error.code, message: 'No.', ...details });
});
