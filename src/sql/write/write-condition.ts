import type { Relation, ValueKind } from '../../list/model.js';
import { ALWAYS, kindOf } from '../../plan/condition.js';
import type { Aggregate, Condition, KeyTest, Operand, Test } from '../../plan/condition.js';
import type { From, Writer } from './writer.js';

const NEGATIONS = { '=': '<>', '>': '<=', '>=': '<', '<': '>=', '<=': '>' } as const;
const HOLE = '\0';

/** Puts an expression through SQL that an author's custom type writes around it. */
export function wrapAuthored(writer: Writer, expression: string, wrap: (key: string) => string | undefined): string {
  const parts = (wrap(HOLE) ?? HOLE).split(HOLE);
  return parts.map((sql) => (sql === '' ? '' : writer.piece({ kind: 'authored', sql }))).join(expression);
}

function writeAggregate(writer: Writer, from: From, { fn, path }: Aggregate): string {
  if (!fn || !path) return 'count(*)';
  const column = writer.path(from, path);
  if (fn === 'COUNT_DISTINCT') return `count(distinct ${column})`;
  const isSummed = fn === 'SUM' || fn === 'AVG';
  // Through text, a float becomes the decimal that clients see for it.
  return `${fn.toLowerCase()}(${column}${isSummed && path.column.type === 'FLOAT' ? '::text::numeric' : ''})`;
}

export function writeOperand(writer: Writer, from: From, operand: Operand): string {
  return 'column' in operand ? writer.path(from, operand) : writeAggregate(writer, from, operand);
}

/** Most parameters take the column's type. Whole numbers are widened, in case it is narrower than declared. */
function castOf(kind: ValueKind): string {
  if (kind.base === 'numeric') return '::numeric';
  return kind.type !== 'ENUM' && /^int[248]$/.test(kind.base) ? '::int8' : '';
}

function writeList(column: string, list: string, each: string | undefined, negated: boolean): string {
  const items = each === undefined ? list : `array(select ${each} from unnest(${list}) as item)`;
  return `${column} ${negated ? '<> all' : '= any'}(${items})`;
}

function writeTest(writer: Writer, from: From, test: Test): string {
  const { operand, comparison, negated, ignoreCase } = test;
  const kind = kindOf(operand);
  const column = writeOperand(writer, from, operand);
  const platform = 'column' in operand ? operand.column.entity.platform : undefined;
  const cast = castOf(kind);
  const toStored = (value: string): string =>
    ignoreCase
      ? `lower(${value})`
      : wrapAuthored(writer, value, (key) => platform && kind.customType?.convertToDatabaseValueSQL?.(key, platform));
  const compared = ignoreCase ? `lower(${column})` : column;
  const [first = '', second = ''] = writer.parameters(test);
  const no = negated ? 'not ' : '';

  switch (comparison) {
    case 'null':
      return `${column} is ${no}null`;
    case 'like':
      // The cast drops the padding of a char(n).
      return `${column}${kind.base === 'bpchar' ? '::text' : ''} ${no}${ignoreCase ? 'ilike' : 'like'} ${first}`;
    case 'between':
      return `${column} ${no}between ${toStored(first + cast)} and ${toStored(second + cast)}`;
    case 'in': {
      const each = toStored('item');
      if (each === 'item') return writeList(column, `${first}${cast && `${cast}[]`}`, undefined, negated);
      return writeList(compared, `${first}${cast || '::text'}[]`, each, negated);
    }
    case 'inSpans': {
      const type = kind.base === 'timestamp' || kind.base === 'timestamptz' ? kind.base : 'int8';
      const spans = `from unnest(${first}::${type}[], ${second}::${type}[]) as span(low, high)`;
      // The outer bounds let an index serve the test, and make it NULL for a NULL column.
      const bounded = `${column} between (select min(low) ${spans}) and (select max(high) ${spans})`;
      return `${no}(${bounded} and (${column} is null or exists (select ${spans} where ${column} between low and high)))`;
    }
    default:
      return `${compared} ${negated ? NEGATIONS[comparison] : comparison} ${toStored(first + cast)}`;
  }
}

export function writeKeyTest(writer: Writer, columns: readonly string[], test: KeyTest): string {
  const values = writer.parameters(test);
  if (test.comparison !== 'in') return `(${columns.join(', ')}) ${test.comparison} (${values.join(', ')})`;
  const each = columns.map((column, index) => `${column} = any(${values[index] ?? ''})`);
  // Those tests also give the lists their types, which `unnest` needs.
  const together = `(${columns.join(', ')}) in (select * from unnest(${values.join(', ')}))`;
  return allOf(...each, columns.length > 1 ? together : undefined);
}

function writeExists(writer: Writer, owner: From, relation: Relation, where: Condition): string {
  const { from, linkAlias, link } = writer.related(relation);
  const linked = writer.equal(linkAlias, link, owner.alias, relation.from);
  const isFenced = !writer.mayJoinSubquery();
  const sql = writer.select(from, { columns: ['1'], where: allOf(linked, writeWhere(writer, from, where)) });
  return `exists (${sql}${isFenced ? ' offset 0' : ''})`;
}

function writeCondition(writer: Writer, from: From, condition: Condition): string {
  switch (condition.kind) {
    case 'test':
      return writeTest(writer, from, condition);
    case 'key':
      return writeKeyTest(
        writer,
        condition.paths.map((path) => writer.path(from, path)),
        condition,
      );
    case 'exists':
      return writeExists(writer, from, condition.relation, condition.where);
    case 'not': {
      const part = writeCondition(writer, from, condition.part);
      // EXISTS is never NULL, and only this spelling becomes an anti-join.
      return condition.part.kind === 'exists' ? `not ${part}` : `(${part}) is not true`;
    }
    default:
      if (condition.parts.length === 0) return String(condition.kind === 'and');
      return `(${condition.parts.map((part) => writeCondition(writer, from, part)).join(` ${condition.kind} `)})`;
  }
}

export function writeWhere(writer: Writer, from: From, condition: Condition): string | undefined {
  return condition === ALWAYS ? undefined : writeCondition(writer, from, condition);
}

export function allOf(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(' and ');
}
