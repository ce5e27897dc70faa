import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { recordIn, recordOperation } from '../api/address.js';
import type { Found } from '../api/address.js';
import { writeOf } from '../api/list-info.js';
import { selection } from '../api/selection.js';
import { nameOf, titleOf } from '../api/titles.js';
import { Link } from '../shell/link.js';
import { useOperation, useSession } from '../shell/session.js';
import { addressOf, rowsView } from '../shell/view.js';
import { BinActions } from '../write/bin-actions.js';
import { DeleteButton } from '../write/delete-button.js';
import { ChildTabs } from './child-tabs.js';
import { RecordFields, recordPaths } from './record-fields.js';
import { RecordHeader } from './record-header.js';
import { RecordLack } from './record-lack.js';

export function RecordView({ list }: { list: ListInfo }): ReactElement {
  const { view, go } = useSession();
  const address = addressOf(view);
  const outcome = useOperation<Found>(recordOperation(list, address, selection(recordPaths(list))));
  const record = recordIn(list, address, outcome.data);
  if (!record) return <RecordLack list={list} outcome={outcome} />;

  const leave = (): void => go(rowsView(view), 'replace');
  const title = titleOf(list, record);
  return (
    <div className="page narrow">
      <RecordHeader list={list} title={title || nameOf(list, record)} note={title && nameOf(list, record)}>
        <BinActions list={list} record={record} onDone={leave} />
        <DeleteButton list={list} record={record} onDone={leave} />
        {writeOf(list, 'UPDATE') && (
          <Link className="button primary" to={{ ...view, screen: 'edit' }}>
            Edit
          </Link>
        )}
      </RecordHeader>
      <section className="card" aria-label="Record" aria-busy={outcome.loading}>
        <RecordFields list={list} record={record} />
      </section>
      <ChildTabs list={list} record={record} />
    </div>
  );
}
