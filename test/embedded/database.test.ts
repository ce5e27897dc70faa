import { expect, test } from '@jest/globals';
import { createDatabase, queryOnce } from '../support/database.js';

test('tests run in a time zone other than UTC', () => {
  expect(new Date('2024-01-15T00:00:00Z').getTimezoneOffset()).toBe(210);
});

test('each test database stands alone, and is gone once dropped', async () => {
  const first = await createDatabase('create table item (id int); insert into item values (1), (2)');
  const second = await createDatabase();
  expect(await first.query('select id from item where id > $1', [1])).toEqual([{ id: 2 }]);
  await expect(second.query('select id from item')).rejects.toThrow('does not exist');
  await Promise.all([first.drop(), second.drop()]);
  await expect(queryOnce(first.url, 'select 1')).rejects.toThrow('does not exist');
});
