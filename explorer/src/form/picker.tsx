import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo, ListRequest } from '../../../src/client/index.js';
import { filtersOn } from '../../../src/client/list-names.js';
import { shownColumns } from '../api/columns.js';
import type { Row } from '../api/list-info.js';
import { rowsOperation } from '../api/operations.js';
import type { Rows } from '../api/operations.js';
import { pathsOf } from '../api/selection.js';
import { nameOf, titleFields } from '../api/titles.js';
import { PagedTable } from '../list/paged-table.js';
import { useOperation } from '../shell/session.js';
import { turned } from '../shell/view.js';
import type { Paging } from '../shell/view.js';
import { Dialog } from '../ui/dialog.js';

interface Props {
  list: ListInfo;
  /** The fields that a chosen row must come with. */
  needs: readonly string[];
  /** With it, several rows are ticked and the dialog stays open. */
  isPicked?: (row: Row) => boolean;
  onPick: (row: Row) => void;
  onClose: () => void;
}

/** The first of these lists that can give those fields, and best one that can be searched. */
export function pickable(lists: readonly ListInfo[], needs: readonly string[]): ListInfo | undefined {
  const able = lists.filter(({ columns }) => needs.every((name) => columns.some(({ path }) => path.join() === name)));
  return able.find(({ keyword }) => keyword.length > 0) ?? able[0];
}

export function Picker({ list, needs, isPicked, onPick, onClose }: Props): ReactElement {
  const [text, setText] = useState('');
  const [paging, setPaging] = useState<Paging>({});
  const titles = titleFields(list);
  const field = titles
    .flatMap((title) => filtersOn(list, title))
    .find(({ ops, autoLike }) => ops.includes('LIKE') && autoLike);
  const searched = list.keyword.join(', ') || field?.name;
  const query: ListRequest['query'] =
    list.keyword.length === 0 && field
      ? { filters: [{ field: field.name, op: 'LIKE', value: text, ignoreCase: true }] }
      : { keyword: text };

  const columns = shownColumns(list, undefined);
  const paths = [...columns.map(({ path }) => path), ...pathsOf([...needs, ...titles, ...(list.key ?? [])])];
  const outcome = useOperation<Record<string, Rows>>(
    rowsOperation(list, paths, { ...paging, ...(text.trim() && { query }) }),
  );
  const search = (typed: string): void => {
    setText(typed);
    setPaging(turned(paging));
  };
  const choice = (row: Row): ReactElement => (
    <button
      className="row-main"
      aria-label={`Choose ${nameOf(list, row)}`}
      aria-pressed={isPicked?.(row)}
      onClick={() => onPick(row)}
    >
      {isPicked?.(row) ? '✓ Chosen' : 'Choose'}
    </button>
  );
  return (
    <Dialog title={`Choose from ${list.name}`} isWide onClose={onClose}>
      {searched && (
        <input
          type="search"
          aria-label="Search"
          placeholder={`Search ${searched}`}
          value={text}
          onChange={({ target }) => search(target.value)}
        />
      )}
      <div className="card results picker">
        <PagedTable
          list={list}
          columns={columns}
          rows={outcome.data?.[list.name]}
          outcome={outcome}
          paging={paging}
          onPaging={setPaging}
          actions={choice}
          hasLinks={false}
        />
      </div>
      <div className="actions">
        <button onClick={onClose}>{isPicked ? 'Done' : 'Cancel'}</button>
      </div>
    </Dialog>
  );
}
