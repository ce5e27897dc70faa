import { beforeAll, describe, expect, test } from '@jest/globals';
import { casesFile, readCases, runCase } from '../support/cases.js';
import { database, JWT_SECRET, serve } from './helpers.js';

const urls = new Map<string, string>();

beforeAll(async () => {
  const env = { DATABASE_URL: (await database(casesFile('fixture.sql'))).url, JWT_SECRET };
  for (const name of ['querygate.yaml', 'access.yaml']) urls.set(name, (await serve(casesFile(name), env)).url);
});

describe.each([
  ['core', 'querygate.yaml'],
  ['reach', 'querygate.yaml'],
  ['access', 'access.yaml'],
] as const)('%s cases, served from %s', (cases, config) => {
  test.each(readCases(cases))('$name', async (testCase) => {
    const { got, want } = await runCase(urls.get(config)!, testCase);
    expect(got).toEqual(want);
  });
});
