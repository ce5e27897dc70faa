import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { writeOf } from '../api/list-info.js';
import type { Write } from '../api/list-info.js';
import { isComplete } from '../conditions/rules.js';
import { useSession } from '../shell/session.js';
import { requestOf } from '../shell/view.js';
import type { View } from '../shell/view.js';
import { Dialog } from '../ui/dialog.js';
import { Menu } from '../ui/menu.js';
import { BulkDialog } from './bulk-dialog.js';

/** Why a bulk write could reach other rows than the user means, if it could. */
function obstacleIn(view: View): string | undefined {
  const { query, timeZone } = requestOf(view);
  if (!isComplete(view.rules)) return 'A condition has no value yet. Give it one, or remove it.';
  if (!query) return 'A bulk change reaches the rows that match. Add a condition or a search first.';
  const hasZonelessTime = /"\s*\d+[-/:]\d[^"Z]*"/.test(JSON.stringify([query.filters, query.group]));
  if (timeZone !== undefined && hasZonelessTime)
    return `A bulk change reads dates in the server’s time zone, not in ${timeZone}. Choose the server’s zone first, to see the rows that it would reach.`;
  return undefined;
}

export function BulkMenu({ list }: { list: ListInfo }): ReactElement | null {
  const { view } = useSession();
  const [chosen, choose] = useState<Write>();
  const writes = [writeOf(list, 'UPDATE_WHERE') ?? [], writeOf(list, 'DELETE_WHERE') ?? []].flat();
  if (writes.length === 0) return null;

  const titleOf = ({ action }: Write): string => `${action === 'UPDATE_WHERE' ? 'Update' : 'Delete'} matching rows`;
  const close = (): void => choose(undefined);
  const obstacle = chosen && obstacleIn(view);
  return (
    <>
      <Menu label="Bulk change">
        {writes.map((write) => (
          <button key={write.action} className="menu-item" onClick={() => choose(write)}>
            {titleOf(write)}…
          </button>
        ))}
      </Menu>
      {chosen && !obstacle && <BulkDialog list={list} write={chosen} title={titleOf(chosen)} onClose={close} />}
      {chosen && obstacle && (
        <Dialog title={titleOf(chosen)} onClose={close}>
          <p>{obstacle}</p>
          <div className="actions">
            <button onClick={close}>Close</button>
          </div>
        </Dialog>
      )}
    </>
  );
}
