import type { ResolvedList } from '../list/resolve-list.js';
import type { OrderKey } from '../model/entity.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../request/limits.js';
import type { BasePageRequest } from '../request/types.js';
import type { Access } from './access.js';
import { refuse } from './checker.js';
import type { Checker } from './checker.js';
import { purposeOf } from './cursor.js';
import type { CursorCodec, Position } from './cursor.js';

export interface Paging {
  readonly current: number;
  readonly size: number;
  readonly seek?: { readonly side: 'after' | 'before'; readonly position: Position };
}

export function planPaging(checker: Checker, list: ResolvedList, request: BasePageRequest): Paging {
  const { page = 1 } = request;
  const most = list.limits.size;
  checker.outline.unpaged = request.noPage === true || page === -1;
  if (checker.outline.unpaged) return { current: 1, size: MAX_PAGE_SIZE };
  const size = request.size ?? Math.min(DEFAULT_PAGE_SIZE, most);
  if (!Number.isInteger(page) || page < 1) {
    refuse(checker, 'page.range', ['page'], `There is no page ${page}: pages start at 1, and -1 means unpaged.`);
  }
  if (!Number.isInteger(size) || size < 1 || size > most) {
    refuse(checker, 'size.range', ['size'], `"size" must be from 1 to ${most}, not ${size}.`);
  }
  return { current: page, size };
}

function cursorConflict(checker: Checker, request: BasePageRequest): string | undefined {
  if (request.after != null && request.before != null) return 'Send "after" or "before", not both.';
  if (checker.outline.unpaged) return 'An unpaged request cannot have a cursor.';
  return (request.page ?? 1) === 1 ? undefined : 'With a cursor, "page" must be 1 or left out.';
}

export function planSeek(
  checker: Checker,
  list: ResolvedList,
  request: BasePageRequest,
  order: readonly OrderKey[],
  { cursors, access }: { readonly cursors: CursorCodec; readonly access: Access },
): Paging['seek'] {
  const side = request.after == null ? 'before' : 'after';
  const cursor = request[side];
  if (cursor == null) return undefined;
  const conflict = cursorConflict(checker, request);
  const position =
    conflict === undefined ? cursors.open(purposeOf(list.name, order, access.caller?.tenant), cursor) : undefined;
  // It also holds the tie-breakers that its table had when it was made.
  if (position && position.length >= order.length) return { side, position };
  const message = `"${side}" is not a cursor of ${list.name} in this order. Start again without it.`;
  refuse(checker, 'cursor.invalid', [side], conflict ?? message);
  return undefined;
}
