import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { writeOf } from '../api/list-info.js';
import { binOf, listsOfType } from '../api/related.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import { blankView, rowsView } from '../shell/view.js';
import { BulkMenu } from '../write/bulk-menu.js';
import type { Panel, Panels } from './use-panels.js';

interface Props {
  list: ListInfo;
  offered: readonly Panel[];
  panels: Panels;
}

export function ListHeader({ list, offered, panels }: Props): ReactElement {
  const { lists, view } = useSession();
  const isSummary = view.screen === 'summary';
  const other = list.isRecycleBin ? listsOfType(lists, list.recordType)[0] : binOf(lists, list);
  const conditions = view.rules.rules.length;
  return (
    <div className="page-header">
      <h2>
        {list.recordType} {list.isRecycleBin && <span className="quiet">recycle bin</span>}
      </h2>
      {list.facets.length + list.metrics.length > 0 && (
        <div className="segments" role="group" aria-label="Show">
          <Link to={rowsView(view)} aria-current={!isSummary}>
            Rows
          </Link>
          <Link to={{ ...view, screen: 'summary' }} aria-current={isSummary}>
            Summary
          </Link>
        </div>
      )}
      <div className="segments" role="group" aria-label="Panels">
        {offered.map((panel) => (
          <button key={panel} aria-expanded={panels.isOpen(panel)} onClick={() => panels.toggle(panel)}>
            {panel}
            {panel === 'Conditions' && conditions > 0 && <span className="badge">{conditions}</span>}
          </button>
        ))}
      </div>
      <div className="actions">
        {other && (
          <Link className="button" to={blankView(other.name)}>
            {list.isRecycleBin ? `Back to ${other.name}` : 'Recycle bin'}
          </Link>
        )}
        <BulkMenu list={list} />
        {writeOf(list, 'CREATE') && (
          <Link className="button primary" to={{ ...view, screen: 'new' }}>
            New {list.recordType}
          </Link>
        )}
      </div>
    </div>
  );
}
