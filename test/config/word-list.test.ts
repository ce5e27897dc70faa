import { expect, test } from '@jest/globals';
import { parseWordList } from '../../src/config/file/word-list.js';

test.each([
  'scam\nfree money',
  '"scam"\n"free money"\n',
  'scam\n"free money"\n""',
  "'scam',\n'free money'",
  '“scam”\n“free money”',
  'scam,\nfree money',
  'scam，\nfree money，',
  '"scam",,\n,,\n"free money",,',
  'scam;\n;\nfree money;',
  ',scam\n,free money',
  'scam\t\t\n\t\t\nfree money\t\t',
  'sep=;\nscam;\nfree money;',
  'scam,free money',
  'scam, free money,\n,,',
  '"scam", "free money"',
  'scam;free money',
  'scam\tfree money',
  'scam、free money',
])('%j has two words', (text) => {
  expect(parseWordList('words.csv', text)).toEqual(['scam', 'free money']);
});

test.each([
  ['"buy now, pay later"', ['buy now, pay later']],
  ['1,000,000 dollars', ['1,000,000 dollars']],
  ['110,119', ['110', '119']],
  ['scam,"buy now, pay later"', ['scam', 'buy now, pay later']],
  ['scam;\nbuy now, pay later;', ['scam', 'buy now, pay later']],
  ['buy now, pay later\nact now, save', ['buy now, pay later', 'act now, save']],
  ['"say ""yes"""\n"a,b"\n"c;d"', ['say "yes"', 'a,b', 'c;d']],
])('%j keeps what is inside its cells', (text, words) => {
  expect(parseWordList('words.csv', text)).toEqual(words);
});

test.each([
  'buy now, pay later',
  '1,000,000 dollars',
  '你好，世界',
  'a,b',
  '&nbsp;',
  ';)',
  ',',
  '(,',
  '5" disk',
  '"yes" men',
  '"open',
  "'n'",
])('%j among other lines is one phrase', (line) => {
  expect(parseWordList('words.txt', `scam\n${line}`)).toEqual(['scam', line]);
});

test.each([
  ['word,weight\nscam,3', ':1: This line has several cells'],
  ['scam;\nfraud;spam', ':2: This line has several cells'],
  ['scam, fraud, con\nspam, junk', ':1: This line has several cells'],
  ['Words\n\nscam,fraud,spam', ':3: This line has several cells'],
  ['Words\nscam, fraud, spam, junk', ':2: This line has several cells'],
  ['scam\n"free\nmoney"', ':2: The quotes that open here close on a later line'],
  ['["scam", "fraud"]', ':1: This is a JSON list'],
  [',,\n,,', ' has no words'],
])('%j is refused', (text, message) => {
  expect(() => parseWordList('words.csv', text)).toThrow(`words.csv${message}`);
});
