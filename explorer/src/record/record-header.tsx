import type { ReactElement, ReactNode } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import { rowsView } from '../shell/view.js';

interface Props {
  list: ListInfo;
  title: string;
  note?: string;
  children?: ReactNode;
}

export function RecordHeader({ list, title, note, children }: Props): ReactElement {
  const { view } = useSession();
  return (
    <div className="page-header pinned">
      <Link className="button" to={rowsView(view)} aria-label={`Back to ${list.name}`}>
        ‹ {list.name}
      </Link>
      <h2 title={title}>
        {title} {note && <span className="quiet">{note}</span>}
      </h2>
      <div className="actions">{children}</div>
    </div>
  );
}
