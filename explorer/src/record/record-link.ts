import { keyOf } from '../api/address.js';
import type { Related, Row } from '../api/list-info.js';
import { homeOf } from '../api/related.js';
import type { Session } from '../shell/session.js';
import { blankView } from '../shell/view.js';
import type { View } from '../shell/view.js';

/** Undefined where no list that is open to the caller finds such a record by its key. */
export function recordLink(
  { lists, view }: Session,
  { recordType, key }: { recordType: string; key?: readonly string[] },
  record: Row,
): View | undefined {
  const home = homeOf(lists, recordType);
  if (!home || !key?.length || key.some((name) => record[name] === undefined)) return undefined;
  return { ...blankView(home.name, view.paging.timeZone), record: { key: keyOf(key, record) } };
}

export function relationLink(session: Session, relation: Related | undefined, owner: Row): View | undefined {
  const target = relation && (owner[relation.name] as Row | null | undefined);
  return target ? recordLink(session, relation, target) : undefined;
}
