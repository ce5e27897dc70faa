import type { ResolvedList } from '../list/resolve-list.js';
import { totalOrder } from '../model/order-keys.js';
import { pathTo } from '../model/resolve-path.js';
import type { Access } from './access.js';
import { createChecker, throwIfRefused } from './checker.js';
import { combine } from './condition.js';
import type { Condition } from './condition.js';
import { fixedCondition } from './fixed-conditions.js';
import { checkScopes } from './plan-page.js';
import type { PagePlan } from './plan-page.js';
import type { PageSelection } from './selection.js';
import { planKey } from './write/plan-key.js';
import type { ColumnField } from './write/row-shape.js';

/** One record by its key is a page of the list, so all that holds for the list holds for it. */
export function planRecord(
  list: ResolvedList,
  fields: readonly ColumnField[],
  key: unknown,
  selection: PageSelection,
  access: Access,
): PagePlan {
  const { limits, entity } = list;
  checkScopes(selection.record, access);
  const checker = createChecker({
    caller: access.viewer,
    limits,
    timeZone: entity.timeZone,
    rejectsEmpty: true,
    takesEmptyLists: false,
  });
  const values = planKey(checker, fields, key, ['key']) ?? [];
  throwIfRefused(checker);
  const parts = fields.map(({ column }, index): Condition => ({
    kind: 'predicate',
    operand: pathTo(column),
    comparison: '=',
    negated: false,
    ignoreCase: false,
    values: [values[index]],
  }));
  const where = combine('and', [fixedCondition(list), ...parts]);
  const hasUncheckedKey = fields.some(({ column }) => !column.converter);
  const order = totalOrder(entity, []);
  return { list, selection, current: 1, size: 1, order, where, hasUncheckedKey, facets: [], summaries: [] };
}
