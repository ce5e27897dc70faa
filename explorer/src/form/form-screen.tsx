import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { recordIn, recordOperation } from '../api/address.js';
import type { Found } from '../api/address.js';
import type { Write } from '../api/list-info.js';
import { selection } from '../api/selection.js';
import { useAnswer } from '../api/use-answer.js';
import { RecordLack } from '../record/record-lack.js';
import { useSession } from '../shell/session.js';
import { editable, editPaths } from './editable.js';
import { NO_CHANGES } from './edits.js';
import { RecordForm } from './record-form.js';
import { keptDraft } from './use-draft.js';

/** Reads the record that is to be edited, if there is one, and then shows its form. */
export function FormScreen({ list, write: offered }: { list: ListInfo; write: Write }): ReactElement {
  const { lists, view, token } = useSession();
  const write = editable(list, offered);
  const isNew = write.action === 'CREATE';
  const address = { key: view.record?.key ?? [] };
  const reading = isNew ? undefined : recordOperation(list, address, selection(editPaths(lists, list, write)));
  const outcome = useAnswer<Found>(reading, token);

  const id = JSON.stringify([list.name, isNew ? (view.preset ?? []) : address.key, isNew]);
  const record = recordIn(list, address, outcome.data);
  if (!isNew && !record && !keptDraft(id)) return <RecordLack list={list} outcome={outcome} />;

  const isPlain = (field: string): boolean => write.fields.some(({ name, kind }) => name === field && kind === 'VALUE');
  const values = new Map(isNew ? view.preset?.filter(([field]) => isPlain(field)) : []);
  const fresh = { record, changes: { ...NO_CHANGES, values } };
  return <RecordForm id={id} list={list} write={write} fresh={fresh} reading={reading} />;
}
