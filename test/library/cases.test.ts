import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile, readCases, runCase } from '../support/cases.js';
import { guardedPeople, openPeople } from '../support/people.js';

test('the process is not in UTC, nor in the configured zone', () => {
  expect(new Date('2026-01-01').getTimezoneOffset()).toBe(210);
});

describe.each([
  ['core', openPeople],
  ['reach', openPeople],
  ['access', guardedPeople],
] as const)('%s', (name, model) => {
  let app: App;
  beforeAll(async () => {
    app = await startApp({ sql: casesFile('fixture.sql'), ...model() });
  });
  afterAll(() => app.stop());

  test.each(readCases(name))('$name', async (example) => {
    app.statements.length = 0;
    const { got, want } = await runCase(app.url, example);
    expect(got).toEqual(want);
    // A refusal runs no statement.
    expect(app.statements.length > 0).toBe(!example.error);
  });
});
