import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { equalTo, recordIn, recordOperation } from '../api/address.js';
import type { Found } from '../api/address.js';
import { shownColumns } from '../api/columns.js';
import type { ListColumn, Row } from '../api/list-info.js';
import { rowsOperation } from '../api/operations.js';
import type { Rows } from '../api/operations.js';
import { tablePaths } from '../api/related.js';
import { block, pageSelection, selection } from '../api/selection.js';
import type { Operation } from '../api/send.js';
import { PagedTable } from '../list/paged-table.js';
import { Snippet } from '../list/request-panel.js';
import { useOperation, useSession } from '../shell/session.js';
import { addressOf } from '../shell/view.js';
import type { Paging } from '../shell/view.js';
import type { ChildSource } from './child-sources.js';
import { recordLink } from './record-link.js';

interface Props {
  owner: ListInfo;
  source: ChildSource;
  paging: Paging;
  onPaging: (paging: Paging) => void;
}

/** Without what every row would repeat of its owner. */
function childColumns(source: ChildSource): ListColumn[] {
  const columns = shownColumns(source.list, undefined);
  if (source.kind !== 'filter') return columns;
  const tie = Object.keys(source.values);
  const back = source.list.related?.find(({ many, from }) => !many && from.join() === tie.join());
  const others = columns.filter(({ path: [head = ''] }) => !tie.includes(head) && head !== back?.name);
  return others.length > 0 ? others : columns;
}

function pageOf(all: readonly Row[], { page = 1, size = 10 }: Paging): Rows {
  const records = all.slice((page - 1) * size, page * size);
  return { records, current: page, size, hasNext: page * size < all.length, total: all.length };
}

export function ChildTable({ owner, source, paging, onPaging }: Props): ReactElement {
  const session = useSession();
  const address = addressOf(session.view);
  const columns = childColumns(source);
  const paths = tablePaths(session.lists, source.list, columns);

  const operationOf = (): Operation => {
    if (source.kind === 'whole') return recordOperation(owner, address, block(source.name, selection(paths)));
    if (source.kind === 'filter') {
      const query = { filters: equalTo(source.list, source.values) };
      return rowsOperation(source.list, paths, { ...paging, query }, 'total');
    }
    const page = block(`${source.field}(request: $children)`, pageSelection(paths, 'total'));
    return recordOperation(owner, address, page, paging);
  };
  const operation = operationOf();
  const outcome = useOperation<Found & Row>(operation);

  const rowsOf = (): Rows | undefined => {
    if (source.kind === 'filter') return outcome.data?.[source.list.name] as Rows | undefined;
    const record = recordIn(owner, address, outcome.data);
    if (!record) return undefined;
    return source.kind === 'page' ? (record[source.field] as Rows) : pageOf(record[source.name] as Row[], paging);
  };
  return (
    <>
      <PagedTable
        list={source.list}
        columns={columns}
        rows={rowsOf()}
        outcome={outcome}
        paging={paging}
        onPaging={onPaging}
        viewOf={(record) => recordLink(session, source.list, record)}
      />
      <details className="child-request">
        <summary>Request</summary>
        <Snippet title="Operation for children" text={operation.query} />
        <Snippet title="Variables for children" text={JSON.stringify(operation.variables, null, 2)} />
      </details>
    </>
  );
}
