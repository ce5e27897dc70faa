import type { QueryLogic } from '../request/types.js';
import type { Condition, Group, ListRequest } from './typed-request.js';

export type Part = Condition | Group;

export function isCondition(part: Part): part is Condition {
  return 'field' in part;
}

export function groupOf(logic: QueryLogic, parts: readonly Part[]): Group {
  const filters = parts.filter(isCondition);
  const groups = parts.filter((part): part is Group => !isCondition(part));
  return { logic, ...(filters.length > 0 && { filters }), ...(groups.length > 0 && { groups }) };
}

/** The exact complement, so rows where the part is NULL are included. */
export function complement(part: Part): Group {
  return isCondition(part) ? { not: true, filters: [part] } : { ...part, not: !part.not };
}

/**
 * A request's `query` for parts that must all hold. Plain conditions go in `filters` where they can, because a facet
 * ignores only those on its own field. The parts keep their identity, which `inputAt` relies on.
 */
export function queryOf(parts: readonly Part[], keyword?: string): Pick<ListRequest, 'query'> {
  const flat = parts.flatMap(conjuncts);
  const query: ListRequest['query'] = keyword?.trim() ? { keyword } : {};
  const [first] = parts;
  if (!flat.every(isCondition)) {
    query.group = parts.length === 1 && first && !isCondition(first) ? first : groupOf('AND', parts);
  } else if (flat.length > 0) {
    query.filters = flat;
  }
  return Object.keys(query).length > 0 ? { query } : {};
}

function conjuncts(part: Part): Part[] {
  if (isCondition(part) || part.not || part.relation !== undefined) return [part];
  const members = [...(part.filters ?? []), ...(part.groups ?? [])];
  return part.logic === 'OR' && members.length > 1 ? [part] : members.flatMap(conjuncts);
}
