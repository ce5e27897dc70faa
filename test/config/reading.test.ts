import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { parseConfig } from '../../src/config/file/read-config.js';

const clean = `${readFileSync(new URL('../cases/querygate.yaml', import.meta.url), 'utf8')}    description: 人员 😀\n`;

function read(content: string | Buffer) {
  const { config, problems } = parseConfig('file', Buffer.from(content));
  if (problems.any) throw problems.toError();
  return config;
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['a byte-order mark', `\uFEFF${clean}`],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['CR', clean.replaceAll('\n', '\r')],
  ['UTF-16LE', utf16(`\uFEFF${clean.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\uFEFF${clean}`).swap16()],
  ['UTF-16LE without a mark', utf16(clean)],
  ['UTF-16BE without a mark', utf16(clean).swap16()],
  [
    'lower-case words',
    clean.replace(/\b(EQ|NE|IN|NOT_IN|LIKE|NOT_LIKE|GE|MIN|MAX|SUM|DESC)\b/g, (word) => word.toLowerCase()),
  ],
  ['upper-case words', clean.replace(/\b(all|reject)\b/g, (word) => word.toUpperCase())],
  ['a quoted number', clean.replace('size: 1000', 'size: "1000"')],
  ['JSON', JSON.stringify(parse(clean))],
  ['JSON with tabs, CRLF and a mark', `\uFEFF${JSON.stringify(parse(clean), null, '\t').replaceAll('\n', '\r\n')}`],
  [
    'anchors',
    clean.replace('Team: {', 'Team: &team {').replace('table: skill, fields: [id, name]', '<<: *team, table: skill'),
  ],
])('a file with %s reads the same', (_, content) => {
  expect(content).not.toEqual(clean);
  expect(read(content)).toEqual(read(clean));
});

test.each([
  ['9007199254740993', '9007199254740993'],
  ['12345678901234567.8901', '12345678901234567.8901'],
  ['007', '007'],
  ['1.10', '1.10'],
  ['2026-01-31', '2026-01-31'],
  ['NO', 'NO'],
  ['-12.5', -12.5],
])('the value %s loses nothing', (written, value) => {
  const config = read(`${clean}    where: { filters: [{ field: name, op: EQ, value: ${written} }] }`);
  expect(config.lists.strictPage?.where?.filters?.[0]?.value).toBe(value);
});

test('a section whose lines are all commented out is empty', () => {
  expect(read(`${clean}    orders:\n      # - id\n`).lists.strictPage?.orders).toBeUndefined();
});
