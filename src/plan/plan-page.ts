import type { ResolvedList } from '../list/resolve-list.js';
import { unshownColumn } from '../model/rule-columns.js';
import type { OrderKey } from '../model/entity.js';
import { quoted } from '../request/suggest.js';
import type { BasePageRequest } from '../request/types.js';
import { zoneNamed } from '../values/time-zone.js';
import { denial, mayList } from './access.js';
import type { Access } from './access.js';
import { createChecker, refuse, throwIfRefused } from './checker.js';
import type { Condition } from './condition.js';
import type { CursorCodec } from './cursor.js';
import type { ListObserver } from './events.js';
import { planOrder } from './plan-order.js';
import { planPaging, planSeek } from './plan-paging.js';
import type { Paging } from './plan-paging.js';
import { planQuery, whereOf } from './plan-query.js';
import { planFacet, planSummary } from './plan-summary.js';
import type { FacetPlan, SummaryPlan } from './plan-summary.js';
import type { PageSelection, RecordSelection } from './selection.js';

export interface PagePlan extends Paging {
  readonly list: ResolvedList;
  readonly selection: PageSelection;
  readonly where: Condition;
  /** Its conditions and groups, which count toward the limit of a request that it is nested in. */
  readonly conditionCount?: number;
  /** It seeks one record by a key whose type has no converter, so only PostgreSQL can find the key malformed. */
  readonly hasUncheckedKey?: boolean;
  readonly order: readonly OrderKey[];
  readonly facets: readonly (readonly [string, FacetPlan])[];
  readonly summaries: readonly (readonly [string, SummaryPlan])[];
}

export interface Asking {
  readonly list: ResolvedList;
  readonly request: BasePageRequest;
  readonly selection: PageSelection;
  readonly access: Access;
  readonly cursors: CursorCodec;
  readonly observer?: Pick<ListObserver, 'checked'>;
}

/** Statements check scopes for themselves. This only brings the refusal ahead of the first of them. */
export function checkScopes(record: RecordSelection, access: Access): void {
  access.scopeOf(record.entity);
  for (const { column } of record.columns) {
    const { derivation } = unshownColumn(column);
    if (derivation?.kind === 'aggregate') access.scopeOf(derivation.relation.target);
  }
  for (const { record: related } of record.relations) checkScopes(related, access);
}

export function checkListAccess(list: ResolvedList, { caller }: Access): void {
  if (!mayList(list, caller)) throw denial(caller, list.name, `${list.name} needs a role that the caller lacks.`);
}

/** Checks a request against its list and caller. Throws a QueryError with all that is wrong with it. */
export function planPage({ list, request, selection, access, cursors, observer }: Asking): PagePlan {
  checkScopes(selection.record, access);
  const { limits, rejectsEmpty, entity } = list;
  const ownZone = request.timeZone?.trim() ? request.timeZone : undefined;
  const timeZone = ownZone === undefined ? undefined : zoneNamed(ownZone);
  const isConfigured = timeZone === undefined || timeZone === zoneNamed(entity.timeZone);
  const checker = createChecker({
    caller: access.viewer,
    limits,
    timeZone: isConfigured ? entity.timeZone : timeZone,
    storedZone: entity.timeZone,
    rejectsEmpty,
    takesEmptyLists: false,
  });

  if (ownZone !== undefined && timeZone === undefined) {
    refuse(
      checker,
      'value.convert',
      ['timeZone'],
      `${quoted(ownZone)} is no time zone. Expected an IANA name such as Europe/Berlin.`,
      'timeZone',
    );
  }

  const { current, size } = planPaging(checker, list, request);
  const order = planOrder(checker, list, request.orders);
  const clauses = planQuery(checker, list, request.query ?? {});
  const seek = planSeek(checker, list, request, order, { cursors, access });
  observer?.checked(checker.outline);

  const facets = [...selection.facets].flatMap(([key, facet]) => {
    const plan = planFacet(checker, list, clauses, facet);
    return plan ? [[key, plan] as const] : [];
  });
  const summaries = [...selection.summaries].map(
    ([key, summary]) => [key, planSummary(checker, list, summary)] as const,
  );
  throwIfRefused(checker);
  return Object.freeze({
    list,
    selection,
    current,
    size,
    seek,
    order,
    where: whereOf(clauses),
    conditionCount: checker.size,
    facets,
    summaries,
  });
}
