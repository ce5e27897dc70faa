import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { database, folder, problems, serve } from '../config/helpers.js';

const words = join(folder, 'words.txt');
const config = (banned: string, field = 'remark') => `version: 1
types:
  Claim:
    table: claim
    fields:
      id:
      ${field}: { rules: { bannedWords: ${banned} } }
lists:
  claimPage: { type: Claim, record: claim, writes: { create: { fields: [${field}] }, update: { fields: [${field}] } } }
`;
const FROM_FILE = config('{ file: words.txt }');

let env: { DATABASE_URL: string };
beforeAll(async () => {
  env = {
    DATABASE_URL: (
      await database(
        'create table claim (id serial primary key, remark text, size int, doc jsonb, loud text generated always as (upper(remark)) stored)',
      )
    ).url,
  };
});

async function refusedOf(text: string, remarks: (string | null)[]) {
  const { ask, stop } = await serve(text, env);
  const refused = [];
  for (const remark of remarks) {
    const { errors } = await ask(`mutation { createClaim(values: { remark: ${JSON.stringify(remark)} }) { id } }`);
    if (errors) refused.push(errors[0].extensions.reason === 'value.rule' ? remark : errors);
  }
  await stop();
  return refused;
}

test('a banned word is refused at its field, and shown nowhere', async () => {
  const { ask, logs } = await serve(config('[scam, 诈骗, 110]'), env);
  const { data } = await ask('mutation { createClaim(values: { remark: "fine" }) { id } }');
  for (const remark of ['a ＳＣＡＭ!', '这是诈骗吗', 'call １１０']) {
    const reply = await ask(
      `mutation { updateClaim(key: { id: ${data.createClaim.id} }, values: { remark: "${remark}" }) { id } }`,
    );
    expect(reply.errors).toMatchObject([
      {
        message: '"remark" must hold no banned word.',
        extensions: { reason: 'value.rule', inputPath: ['values', 'remark'] },
      },
    ]);
    expect(JSON.stringify([reply, logs])).not.toMatch(/scam|诈骗/i);
  }
  const rules = await ask('{ __type(name: "ListInputRules") { fields { name } } }');
  expect(rules.data.__type.fields.map(({ name }: any) => name).join()).not.toMatch(/banned/i);
});

test('a word that YAML takes for a number is banned as it was written', async () => {
  const written = ['0xdeadbeef', '1e3', '+8613', '007'];
  const respelt = ['3735928559', '1000', '8613', '7'];
  expect(await refusedOf(config(`[${written.join(', ')}]`), [...written, ...respelt])).toEqual(written);
});

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
test.each([
  ['UTF-8', '诈骗\nscam'],
  ['a BOM, CRLF, blank lines and spaces', '\uFEFF诈骗\u3000\r\n\r\n scam \r\n'],
  ['CR', '诈骗\rscam\r'],
  ['UTF-16LE', utf16('\uFEFF诈骗\r\nscam')],
  ['UTF-16BE', utf16('\uFEFF诈骗\nscam').swap16()],
  ['quoted lines', '"诈骗"\r\n""\r\n"scam"\r\n'],
  ['trailing commas', '诈骗,,\n,,\nscam,,\n'],
  ['one comma-separated line', '诈骗,scam\n'],
  ['one tab-separated line in UTF-16', utf16('\uFEFF诈骗\t"scam"\r\n')],
])('a file with %s', async (_, bytes) => {
  writeFileSync(words, bytes);
  expect(await refusedOf(FROM_FILE, ['诈骗', 'Scam', 'a b', '', null])).toEqual(['诈骗', 'Scam']);
});

test('each load reads the file again, which may be long', async () => {
  writeFileSync(words, 'old');
  expect(await refusedOf(FROM_FILE, ['old', 'w49999x'])).toEqual(['old']);
  writeFileSync(words, Array.from({ length: 50_000 }, (_, n) => `w${n}x`).join('\n'));
  expect(await refusedOf(FROM_FILE, ['old', 'w49999x', 'w50000x'])).toEqual(['w49999x']);
});

test.each([
  ['', 'words.txt has no words'],
  ['\uFEFF \r\n\u200B\n', 'words.txt has no words'],
  [Buffer.from('ok\n\xd5\xa9\xc6', 'latin1'), 'words.txt:2:2: This is not UTF-8 text'],
  ['ok\nscam\t3', 'words.txt:2: This line has a tab'],
  ['\nscam,3\nfraud,1', 'words.txt:2: This line has several cells'],
  [utf16('中\nscam'), 'words.txt:2: This line has a tab or a control character'],
])('a file of %j is an error at its place', async (bytes, message) => {
  writeFileSync(words, bytes);
  expect(await problems(FROM_FILE, env)).toEqual([expect.stringMatching(`^7:41: .*${message}`)]);
});

test.each([
  ['{ file: gone.txt }', 'remark', 'gone.txt: there is no such file'],
  ['{ file: . }', 'remark', 'it is a folder'],
  ['[]', 'remark', 'one or more words'],
  ['[a, " "]', 'remark', 'not blank'],
  ['scam', 'remark', 'list'],
  ['[a]', 'size', 'is for text'],
])('%s on %s is an error at its place', async (banned, field, message) => {
  expect(await problems(config(banned, field), env)).toEqual([expect.stringMatching(`^7:\\d+: .*${message}`)]);
});

test('rules on a field that no write can send are an error', async () => {
  const rules = 'rules: { bannedWords: [scam] }';
  const text = `version: 1
types:
  Claim:
    table: claim
    fields:
      doc:
      title: { column: doc, json: [title], as: text, ${rules} }
      trimmed: { formula: trim($row.remark), ${rules} }
      loud: { ${rules} }
lists: { claimPage: { type: Claim } }`;
  expect(await problems(text, env)).toEqual(
    [7, 8, 9].map((line) => expect.stringMatching(`^${line}:\\d+: .*would never be tested`)),
  );
});
