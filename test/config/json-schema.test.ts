import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { z } from 'zod';
import { jsonSchema } from '../../src/config/file/config-shape.js';

const path = new URL('../../config.schema.json', import.meta.url);
if (process.env.UPDATE_CONFIG_SCHEMA) writeFileSync(path, `${JSON.stringify(jsonSchema(), null, 2)}\n`);
const published = JSON.parse(readFileSync(path, 'utf8'));

test('config.schema.json is current (UPDATE_CONFIG_SCHEMA=1 writes it again)', () => {
  expect(published).toEqual(jsonSchema());
});

test('every key has a description and is in the manual', () => {
  const manual = ['configuration', 'writes', 'policies', 'requests', 'reliability']
    .map((page) => readFileSync(`docs/${page}.md`, 'utf8'))
    .join();
  const keys: [string, any][] = [];
  JSON.stringify(published, (name, value) => {
    if (name === 'properties') keys.push(...Object.entries(value));
    return value;
  });
  expect(keys.length).toBeGreaterThan(80);
  const isDescribed = (shape: any) => shape.description ?? shape.$ref ?? shape.allOf;
  expect(keys.filter(([, shape]) => !isDescribed(shape)).map(([key]) => key)).toEqual([]);
  const inManual = (key: string) => new RegExp(`[\`.{, ]${key.replace('$', '\\$')}[\`:., ]`).test(manual);
  expect(keys.map(([key]) => key).filter((key) => !inManual(key))).toEqual([]);
});

test.each(['querygate.yaml', 'access.yaml'])('an editor accepts %s, and marks a misspelt key', (name) => {
  const text = readFileSync(new URL(`../cases/${name}`, import.meta.url), 'utf8');
  const editor = z.fromJSONSchema(published);
  expect(editor.safeParse(parse(text)).error).toBeUndefined();
  expect(editor.safeParse(parse(text.replaceAll('[EQ', '[eq'))).error).toBeUndefined();
  expect(editor.safeParse(parse(text.replace('keyword:', 'keywords:'))).success).toBe(false);
});
