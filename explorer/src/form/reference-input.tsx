import { useState } from 'react';
import type { ReactElement } from 'react';
import { recordIn, recordOperation } from '../api/address.js';
import type { Found } from '../api/address.js';
import type { Input, Related, Row } from '../api/list-info.js';
import { homeOf, listsOfType } from '../api/related.js';
import { pathsOf, selection } from '../api/selection.js';
import { textOf } from '../api/text-of.js';
import { nameOf, titleFields, titleOf } from '../api/titles.js';
import { useOperation, useSession } from '../shell/session.js';
import { partsOf } from './edits.js';
import type { Entry, Reference } from './edits.js';
import type { ControlAttributes } from './field-props.js';
import { pickable, Picker } from './picker.js';

interface Props {
  input: Input;
  relation: Related | undefined;
  entry: Entry;
  /** The related row as it is stored, if the form has read it. */
  target: Row | undefined;
  attributes: ControlAttributes;
  /** Undefined once it has been emptied. */
  onChange: (entry: Entry) => void;
}

/** What the row with this key is called. */
function useTitle(relation: Related | undefined, key: Reference['key']): string {
  const { lists } = useSession();
  const home = relation && homeOf(lists, relation.recordType);
  const address = { key: (home?.key ?? []).map((name) => key[name] ?? '') };
  const fields = home && selection(pathsOf([...(home.key ?? []), ...titleFields(home)]));
  const operation = home && fields && address.key.every(Boolean) ? recordOperation(home, address, fields) : undefined;
  const { data, loading } = useOperation<Found>(operation);
  const found = home && !loading ? recordIn(home, address, data) : undefined;
  return home && found ? titleOf(home, found) || nameOf(home, found) : '';
}

/** A to-one relation, or the field that holds its foreign key. The key is typed, or chosen from a list. */
export function ReferenceInput({ input, relation, entry, target, attributes, onChange }: Props): ReactElement {
  const { lists } = useSession();
  const [isPicking, setIsPicking] = useState(false);
  const isColumn = input.kind === 'VALUE';
  const parts = isColumn ? (relation?.to ?? []) : partsOf(input);
  const key = typeof entry === 'string' ? { [parts.join()]: entry } : ((entry as Reference | null)?.key ?? {});
  const [picked, setPicked] = useState<Row>();
  const known = [picked, target].find((row) => row && parts.every((part) => textOf(row[part]) === key[part]));
  const looked = useTitle(known ? undefined : relation, key);
  const title = known && relation ? titleOf(relation, known) : looked;
  const list = relation && pickable(listsOfType(lists, relation.recordType), parts);

  const change = (textAt: (part: string) => string): void => {
    const texts = parts.map(textAt);
    if (!texts.some(Boolean)) return onChange(undefined);
    onChange(isColumn ? texts[0] : { key: Object.fromEntries(parts.map((part) => [part, textAt(part)])) });
  };
  return (
    <div className="row reference">
      {parts.map((part, index) => (
        <input
          key={part}
          {...(index === 0 ? attributes : { 'aria-label': `${input.name} ${part}` })}
          {...(parts.length > 1 && { placeholder: part })}
          title={part}
          autoComplete="off"
          value={key[part] ?? ''}
          onChange={({ target }) => change((each) => (each === part ? target.value : (key[each] ?? '')))}
        />
      ))}
      <span className="reference-title" title={title}>
        {title}
      </span>
      {list && (
        <button type="button" aria-label={`Choose ${input.name}`} onClick={() => setIsPicking(true)}>
          Choose…
        </button>
      )}
      {list && isPicking && (
        <Picker
          list={list}
          needs={parts}
          onPick={(row) => {
            change((part) => (row[part] === null ? '' : textOf(row[part])));
            setPicked(row);
            setIsPicking(false);
          }}
          onClose={() => setIsPicking(false)}
        />
      )}
    </div>
  );
}
