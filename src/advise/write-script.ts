import type { IndexAdvice, IndexUse, InvalidIndex, MissingIndex, WithheldIndex } from './advice.js';
import { CREATE_TRIGRAMS } from './write-statements.js';

const WORDS: Record<IndexUse['kind'], string> = {
  filter: 'filter',
  keyword: 'keyword field',
  order: 'order',
  defaultOrder: 'default order',
  where: 'fixed condition on',
  scope: 'scope by the claim',
  rule: 'rule',
  relation: 'relation',
  childOrder: 'order of',
  childPage: 'child page',
  aggregate: 'aggregate',
  history: 'history',
};

/** A line break in a name would end the comment, and what follows would run. */
function comment(text: string): string {
  return `-- ${text.replace(/\p{Cc}/gu, ' ')}`;
}

function useLine({ kind, owner, name }: IndexUse): string {
  return `  ${owner}: ${WORDS[kind]}${name === undefined ? '' : ` ${name}`}`;
}

function reasonsFor({ schema, table, rows, analyzed, uses }: MissingIndex): string[] {
  const size = `about ${rows.toLocaleString('en-US')} rows${analyzed ? '' : ' (a guess: run ANALYZE)'}`;
  return [`${schema}.${table}, ${size}. No index serves:`, ...uses.map(useLine)].map(comment);
}

function invalidBlock({ schema, table, name, remedy, uses, statements }: InvalidIndex): string {
  const heading = `${schema}.${table} has the invalid index ${name}. ${remedy}${uses.length > 0 ? ' It would serve:' : ''}`;
  return [...[heading, ...uses.map(useLine)].map(comment), ...statements.map((sql) => `${sql};`)].join('\n');
}

function withheldBlock({ schema, table, column, uses }: WithheldIndex): string {
  const heading = `${schema}.${table}.${column} may be too long for a b-tree, which would then refuse the row.`;
  return [heading, 'Bound its length or precision to get an index for:', ...uses.map(useLine)].map(comment).join('\n');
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
export function writeScript({ indexes, invalid = [], withheld = [] }: IndexAdvice, names: readonly string[]): string {
  const count = indexes.length === 1 ? '1 index is missing' : `${String(indexes.length)} indexes are missing`;
  let opening = `${count}, most costly first. Run this outside a transaction.`;
  if (indexes.length === 0) {
    const isComplete = invalid.length + withheld.length === 0;
    opening = isComplete ? 'No index is missing on any table as large as --min-rows.' : 'No new index is advised.';
  }
  const sections = names.flatMap((name, position) => {
    const isOwn = ({ ormIndex }: { ormIndex: number }): boolean => ormIndex === position;
    const first = [...indexes, ...invalid, ...withheld].find(isOwn);
    return [
      ...(first && names.length > 1 ? [comment(`==== For the database ${name} (${first.database})`)] : []),
      ...invalid.filter(isOwn).map(invalidBlock),
      ...sectionOf(indexes.filter(isOwn)),
      ...withheld.filter(isOwn).map(withheldBlock),
    ];
  });
  return [comment(opening), ...sections].join('\n\n');
}
