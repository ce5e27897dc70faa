import type { ResolvedList } from '../list/resolve-list.js';
import type { Path } from '../model/entity.js';
import { mayUse } from '../model/visibility.js';
import type { QueryFilters } from '../request/types.js';
import { converters } from '../values/converters.js';
import { refuse } from './checker.js';
import type { Checker } from './checker.js';
import { ALWAYS, combine } from './condition.js';
import type { Condition } from './condition.js';
import { isTooLong } from './convert-value.js';
import { fixedCondition } from './fixed-conditions.js';
import { planFilters, planGroup, vocabularyOf } from './plan-group.js';
import { acrossChildren, escapeLike } from './plan-predicate.js';

/** The conditions of a request, to be ANDed. Flat filters keep their field, since a facet leaves out its own. */
export type Clauses = readonly { readonly condition: Condition; readonly field?: string; readonly path?: Path }[];

function planKeyword(checker: Checker, list: ResolvedList, keyword: string): Condition {
  const at = ['query', 'keyword'];
  const text = keyword.trim();
  if (text === '') return ALWAYS;
  const paths = list.keyword.filter((path) => mayUse(path, checker.caller));
  if (paths.length === 0)
    refuse(checker, 'keyword.unsupported', at, `${list.name} has no keyword search. Use "filters".`);
  else if (!isTooLong(checker, text, at) && converters.text.convert(text, checker) === undefined) {
    refuse(checker, 'value.convert', at, 'The keyword must be valid Unicode without NUL.');
  }
  const values = [`%${escapeLike(text)}%`];
  return combine(
    'or',
    paths.map((operand) =>
      acrossChildren({ kind: 'predicate', operand, comparison: 'like', negated: false, ignoreCase: true, values }),
    ),
  );
}

export function planQuery(checker: Checker, list: ResolvedList, query: QueryFilters): Clauses {
  const { filters, group, keyword } = query;
  if (filters?.length && group) {
    refuse(
      checker,
      'filters.group.conflict',
      ['query'],
      'Send "filters" or "group", not both. A group has "filters" of its own.',
    );
  }
  const vocabulary = vocabularyOf(list, checker.caller);
  const flat = planFilters(checker, filters, vocabulary, ['query']).map((condition = ALWAYS, index) => {
    const field = filters?.[index]?.field ?? '';
    return { condition, field, path: list.filters.get(field)?.path };
  });
  return [
    { condition: fixedCondition(list) },
    ...flat,
    { condition: (group && planGroup(checker, group, vocabulary, ['query', 'group'])) ?? ALWAYS },
    { condition: planKeyword(checker, list, keyword ?? '') },
  ];
}

export function whereOf(clauses: Clauses): Condition {
  return combine(
    'and',
    clauses.map(({ condition }) => condition),
  );
}
