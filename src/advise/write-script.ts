import type { IndexAdvice, IndexUse, MissingIndex } from './advice.js';
import { CREATE_TRIGRAMS } from './write-statements.js';

const WORDS: Record<IndexUse['kind'], string> = {
  filter: 'filter',
  keyword: 'keyword field',
  order: 'order',
  defaultOrder: 'default order',
  where: 'fixed condition on',
  scope: 'scope by the claim',
  relation: 'relation',
  childOrder: 'order of',
};

/** A line break in a name would end the comment, and what follows would run. */
function comment(text: string): string {
  return `-- ${text.replace(/\p{Cc}/gu, ' ')}`;
}

function reasonsFor({ schema, table, rows, analyzed, uses }: MissingIndex): string[] {
  const size = `about ${rows.toLocaleString('en-US')} rows${analyzed ? '' : ' (a guess: run ANALYZE)'}`;
  return [
    `${schema}.${table}, ${size}. No index serves:`,
    ...uses.map(({ kind, owner, name }) => `  ${owner}: ${WORDS[kind]}${name === undefined ? '' : ` ${name}`}`),
  ].map(comment);
}

function sectionOf(indexes: readonly MissingIndex[]): string[] {
  const needsTrigrams = indexes.some(({ statements }) => statements.includes(CREATE_TRIGRAMS));
  const blocks = indexes.map((index) => {
    const statements = index.statements.filter((statement) => statement !== CREATE_TRIGRAMS);
    return [...reasonsFor(index), ...statements.map((statement) => `${statement};`)].join('\n');
  });
  return needsTrigrams ? [`${CREATE_TRIGRAMS};`, ...blocks] : blocks;
}

/** The advice as SQL, with its reasons as comments. `names` has one for each ORM. */
export function writeScript({ indexes }: IndexAdvice, names: readonly string[]): string {
  if (indexes.length === 0) return comment('No index is missing on any table as large as --min-rows.');
  const count = indexes.length === 1 ? '1 index is missing' : `${String(indexes.length)} indexes are missing`;
  const sections = names.flatMap((name, position) => {
    const own = indexes.filter(({ ormIndex }) => ormIndex === position);
    const heading = own[0] && names.length > 1 ? [comment(`==== For the database ${name} (${own[0].database})`)] : [];
    return [...heading, ...sectionOf(own)];
  });
  return [comment(`${count}, most costly first. Run this outside a transaction.`), ...sections].join('\n\n');
}
