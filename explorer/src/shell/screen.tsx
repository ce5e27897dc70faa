import { useEffect, useRef } from 'react';
import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { findsByKey } from '../api/address.js';
import { writeOf } from '../api/list-info.js';
import { FormScreen } from '../form/form-screen.js';
import { ListView } from '../list/list-view.js';
import { RecordView } from '../record/record-view.js';
import { Notice } from '../ui/notice.js';
import { useSession } from './session.js';
import { rowsView } from './view.js';

/** What the URL asks for of a list. */
export function Screen({ list }: { list: ListInfo }): ReactElement {
  const { view, go } = useSession();
  const { screen, record } = view;
  const isForm = screen === 'new' || screen === 'edit';
  const place = JSON.stringify([list.name, isForm && screen, record?.key, record?.row, view.preset?.join() || null]);

  const lastPlace = useRef(place);
  useEffect(() => {
    if (lastPlace.current === place) return;
    lastPlace.current = place;
    scrollTo(0, 0);
    // What was clicked is gone, and the keyboard would start again from the top of the page.
    if (document.activeElement === document.body) document.querySelector('main')?.focus({ preventScroll: true });
  }, [place]);

  const back: [string, () => void] = ['Show the rows', () => go(rowsView(view))];
  if (record && record.row === undefined && !(findsByKey(list) && record.key.length === list.key?.length))
    return <Notice title={`${list.name} cannot find a record by this key`} isError action={back} />;
  if (!isForm) return record ? <RecordView key={place} list={list} /> : <ListView key={place} list={list} />;

  const write = screen === 'new' ? writeOf(list, 'CREATE') : record && writeOf(list, 'UPDATE');
  if (write) return <FormScreen key={place} list={list} write={write} />;
  return (
    <Notice title={`You cannot ${screen === 'new' ? 'create' : 'edit'} a record here`} action={back}>
      Some writes are open only to a caller with a token.
    </Notice>
  );
}
