import type { ListField, ListRelation } from '../../request/capabilities.js';
import type { FilterOp } from '../../request/operators.js';
import type { ListDescription } from '../list-names.js';
import { choicesOf, titleOf } from './columns.js';

/** Fits react-querybuilder's `Field`, which may have any other member. */
export interface QueryBuilderField {
  [member: string]: unknown;
  name: string;
  label: string;
  operators?: { name: string; label: string }[];
  inputType?: 'text' | 'number' | 'date';
  valueEditorType?: (operator: string) => 'text' | 'select' | 'multiselect';
  values?: { name: string; label: string }[];
  matchModes?: ('some' | 'none' | 'all')[];
  subproperties?: QueryBuilderField[];
}

const OPERATORS: [FilterOp, name: string, label?: string][] = [
  ['EQ', '='],
  ['NE', '!='],
  ['LT', '<'],
  ['GT', '>'],
  ['LE', '<='],
  ['GE', '>='],
  ['LIKE', 'contains'],
  ['LIKE_RIGHT', 'beginsWith', 'begins with'],
  ['LIKE_LEFT', 'endsWith', 'ends with'],
  ['NOT_LIKE', 'doesNotContain', 'does not contain'],
  ['NOT_LIKE_RIGHT', 'doesNotBeginWith', 'does not begin with'],
  ['NOT_LIKE_LEFT', 'doesNotEndWith', 'does not end with'],
  ['HAS', 'contains'],
  ['HAS', 'doesNotContain', 'does not contain'],
  ['IS_NULL', 'null', 'is null'],
  ['IS_NOT_NULL', 'notNull', 'is not null'],
  ['IN', 'in'],
  ['NOT_IN', 'notIn', 'not in'],
  ['BETWEEN', 'between'],
  ['NOT_BETWEEN', 'notBetween', 'not between'],
];

/** `arrays` does not reach inside a match, so only the list's own arrays can be searched. */
function fieldOf(field: ListField, isOwn: boolean): QueryBuilderField[] {
  const { name, type, ops, container } = field;
  const operators = OPERATORS.filter(
    ([op]) => ops.includes(op) && (op !== 'HAS' || (isOwn && container === 'ARRAY')),
  ).map(([, operator, label = operator]) => ({ name: operator, label }));
  if (operators.length === 0) return [];
  const values = choicesOf(field);
  const common = { name, label: titleOf(name), operators };
  if (values.length > 0)
    return [
      { ...common, values, valueEditorType: (operator) => (/^(in|notIn)$/.test(operator) ? 'multiselect' : 'select') },
    ];
  return [{ ...common, inputType: type.startsWith('DATE') ? 'date' : type === 'INTEGER' ? 'number' : 'text' }];
}

function fieldsOf(
  scope: Pick<ListRelation, 'fields'> & { relations?: readonly ListRelation[] },
  isOwn: boolean,
): QueryBuilderField[] {
  const matches = (scope.relations ?? []).flatMap((relation): QueryBuilderField[] => {
    const subproperties = fieldsOf(relation, false);
    const { name } = relation;
    return subproperties.length > 0
      ? [{ name, label: titleOf(name), matchModes: ['some', 'none', 'all'], subproperties }]
      : [];
  });
  return [...scope.fields.flatMap((field) => fieldOf(field, isOwn)), ...matches];
}

/** The builder's `fields`, each with the operators that the list allows. Give `fromQueryBuilder` the same `list`. */
export function queryBuilderFields(list: ListDescription): QueryBuilderField[] {
  return fieldsOf(list, true);
}
