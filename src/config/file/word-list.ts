import { isBlank } from '../../plan/write/banned-words.js';
import { StartupError } from '../startup-error.js';

// A list has a word or phrase on each line, or all of them on one. A spreadsheet adds quotes and empty cells to both.
// A phrase may hold a comma too, so the file as a whole tells whether its commas separate cells.

interface Line {
  readonly text: string;
  readonly number: number;
}

interface Row extends Line {
  /** As written, with their spaces and quotes. */
  readonly cells: readonly string[];
  /** The contents of the cells that are not blank. */
  readonly words: readonly string[];
}

const LINE_END = /[\n\v\f\u0085\u2028\u2029]/;
const SEPARATORS = ['\t', ';', ',', '；', '，', '、'];
const QUOTED = '"(?:[^"]|"")*"|“[^”]*”';

function linesOf(text: string): Line[] {
  const lines = text.split(LINE_END).map((line, index) => ({ text: line.trim(), number: index + 1 }));
  // Excel takes a first line such as "sep=;" as a setting.
  return lines.filter((line) => !isBlank(line.text) && !(line.number === 1 && /^"?sep=.?"?$/.test(line.text)));
}

function rowsOf(lines: readonly Line[], separator: string): Row[] {
  // An apostrophe is a quote only if every line starts with one.
  const quoted = lines.every(({ text }) => text.startsWith("'")) ? `${QUOTED}|'(?:[^']|'')*'` : QUOTED;
  const cell = new RegExp(`( *(?:${quoted}) *|[^${separator}]*)${separator}`, 'gy');
  const wholeQuote = new RegExp(`^(?:${quoted})$`);
  const contentOf = (text: string): string =>
    wholeQuote.test(text) ? text.slice(1, -1).replaceAll(text.charAt(0).repeat(2), text.charAt(0)).trim() : text;
  return lines.map((line) => {
    const cells = [...(line.text + separator).matchAll(cell)].map(([, text = '']) => text);
    return { ...line, cells, words: cells.map((text) => contentOf(text.trim())).filter((word) => !isBlank(word)) };
  });
}

/** Splits by the separator that the most lines have. Among equals, that is the one which gives the most cells. */
function split(lines: readonly Line[]): Row[] {
  const separated = (rows: Row[]): number => rows.filter(({ cells }) => cells.length > 1).length;
  const cellCount = (rows: Row[]): number => rows.reduce((sum, { cells }) => sum + cells.length, 0);
  const found = SEPARATORS.filter((separator) => lines.some(({ text }) => text.includes(separator)));
  const readings = found.map((separator) => rowsOf(lines, separator));
  return readings.sort((a, b) => separated(b) - separated(a) || cellCount(b) - cellCount(a))[0] ?? rowsOf(lines, ',');
}

/** How many separators stand between the words of a row. Those in a number such as 1,000 do not count. */
function separatorsIn({ text, words }: Row): number {
  return Math.max(0, words.length - 1 - (text.match(/\d,(?=\d{3}(?!\d))/g)?.length ?? 0));
}

/** Prose puts a space after a comma or a semicolon. A spreadsheet never does. */
function isLikeTableRow(row: Row): boolean {
  return separatorsIn(row) > 0 && /[,;][^\s,;]/.test(row.text);
}

/** A row of a table with several columns, in which nothing says which cells are words. */
function tableRowIn(rows: readonly Row[]): Row | undefined {
  if (rows.every(({ cells }) => cells.length > 1) && rows.some(isLikeTableRow)) return rows.find(isLikeTableRow);
  // In a list of phrases, separators are fewer than lines. One that is unlike prose counts double.
  const separators = rows.map((row) => separatorsIn(row) * (isLikeTableRow(row) ? 2 : 1));
  const isTable = separators.reduce((sum, count) => sum + count, 0) > rows.length;
  return isTable ? rows.find(({ words }) => words.length > 1) : undefined;
}

function wordsOf(rows: readonly Row[]): string[] {
  // A spreadsheet gives every row the same number of cells.
  const isPadded = rows.every(({ cells }) => cells.length > 1);
  const hasEmptyCells = rows.some(({ cells, words }) => words.length > 0 && cells.at(-1) === '');
  return rows.flatMap(({ text, cells, words }) => {
    const [word] = words;
    if (word === undefined) return isPadded || hasEmptyCells || cells.length === 1 ? [] : text;
    if (words.length > 1) return text;
    if (cells.length === 1) return word;
    // The separator may belong to the word, as in "&nbsp;" or ";)". What is left of it would ban too much.
    return /[\p{L}\p{N}\p{So}]/u.test(word) && (isPadded || /[,，、]$/.test(text)) ? word : text;
  });
}

/** "1,000 dollars" is one phrase, and "110,119" is two numbers. */
function wordsOfOneLine(row: Row): readonly string[] {
  return row.words.length > 1 && separatorsIn(row) === 0 && /\p{L}/u.test(row.text) ? [row.text] : row.words;
}

/** The words and phrases of a file's text. It throws for a file that would ban less than its author meant. */
export function parseWordList(file: string, text: string): string[] {
  function refuse(line: Line | undefined, problem: string): void {
    if (line) throw new StartupError(`${file}:${line.number}: ${problem}`);
  }
  const lines = linesOf(text);
  const rows = split(lines);
  const filled = rows.filter(({ words }) => words.length > 0);
  const isOneLine = filled.length === 1 && (rows.length === 1 || rows.every(({ cells }) => cells.length > 1));

  // Such a line would never match: it is a row of a table, or UTF-16 with no byte-order mark to tell it by.
  refuse(
    rows.find((row) => /\p{Cc}/u.test(isOneLine ? row.words.join() : row.text)),
    'This line has a tab or a control character. Save the file as UTF-8, one word to a line.',
  );
  if (/^\s*\[\s*"[^]*"\s*\]\s*$/.test(text)) refuse(lines[0], 'This is a JSON list. Write one word to a line.');
  const unclosed = lines.filter((line) => line.text.split('"').length % 2 === 0);
  refuse(
    unclosed.find((line, index) => line.text.startsWith('"') && /"[,;]*$/.test(unclosed[index + 1]?.text ?? '')),
    'The quotes that open here close on a later line. Put each word or phrase on one line.',
  );
  refuse(
    isOneLine ? undefined : tableRowIn(rows),
    'This line has several cells, and it is not clear which are words. Keep one column, and put a phrase that has a comma or a semicolon in double quotes.',
  );

  const words = isOneLine ? filled.flatMap(wordsOfOneLine) : wordsOf(rows);
  if (words.length === 0) throw new StartupError(`${file} has no words. Write one to a line.`);
  return words;
}
