import { useRef } from 'react';
import type { ReactElement } from 'react';
import { flushSync } from 'react-dom';
import { keyOf } from '../api/address.js';
import type { Input, Row } from '../api/list-info.js';
import { relatedOf } from '../api/related.js';
import { useSession } from '../shell/session.js';
import { figure } from '../ui/figure.js';
import { childInputs, identityOf, isSame, newChild, NO_CHILD_EDITS, NO_EDITS, storedRows } from './edits.js';
import type { ChildEdits, Edits } from './edits.js';
import type { FieldProps, RowContext } from './field-props.js';
import { ManyField } from './many-field.js';
import { fieldId } from './submission.js';

interface Props extends FieldProps {
  /** Draws one child's fields, which may hold children again. */
  fieldsOf: (
    inputs: readonly Input[],
    row: RowContext,
    edits: Edits,
    onEdits: (edits: Edits) => void,
  ) => ReactElement[];
}

interface Child {
  id: string;
  name: string;
  record?: Row;
  edits: Edits;
  onEdits: (edits: Edits) => void;
  /** Takes it out, or puts a stored one back. */
  toggle: () => void;
}

/** Rows that the record owns. They are saved with it. */
export function ChildRows({ input, row, edit, onChange, fieldsOf }: Props): ReactElement {
  const { lists } = useSession();
  const entry = (edit as ChildEdits | undefined) ?? NO_CHILD_EDITS;
  const { added, changed, removed } = entry;
  const type = row.related.find(({ name }) => name === input.name)?.recordType;
  const [adder, rows] = [useRef<HTMLButtonElement>(null), useRef<HTMLDivElement>(null)];

  const stored = storedRows(input, row.record).map((record): Child => {
    const id = identityOf(input, record);
    const others = [...changed].filter(([each]) => each !== id);
    return {
      id,
      record,
      name: `${type ?? input.name} ${keyOf(input.key, record).join(', ')}`,
      edits: changed.get(id) ?? NO_EDITS,
      onEdits: (edits) => onChange({ ...entry, changed: new Map(edits.size > 0 ? [...others, [id, edits]] : others) }),
      toggle: () =>
        onChange({
          ...entry,
          removed: removed.includes(id) ? removed.filter((each) => each !== id) : [...removed, id],
        }),
    };
  });
  const fresh = added.map(({ id, edits }, index): Child => ({
    id,
    edits,
    name: `New ${type ?? input.name} ${index + 1}`,
    onEdits: (next) => onChange({ ...entry, added: added.with(index, { id, edits: next }) }),
    toggle() {
      adder.current?.focus();
      onChange({ ...entry, added: added.toSpliced(index, 1) });
    },
  }));
  const add = (): void => {
    flushSync(() => onChange({ ...entry, added: [...added, newChild()] }));
    rows.current?.lastElementChild?.querySelector<HTMLElement>('input, textarea, select')?.focus();
  };

  const draw = ({ id, name, record, edits, onEdits, toggle }: Child): ReactElement => {
    const context: RowContext = {
      id: fieldId(fieldId(row.id, input.name), id),
      isNew: !record,
      record,
      earlier: storedRows(input, row.earlier).find((each) => identityOf(input, each) === id),
      related: relatedOf(lists, type),
      faults: row.faults,
    };
    const [isRemoved, fault] = [removed.includes(id), row.faults.fields.get(context.id)];
    return (
      <div key={id} className={isRemoved ? 'child removed' : 'child'} role="group" aria-label={name}>
        <div className="card-title">
          <span className="quiet">{isRemoved ? `${name} will be deleted` : name}</span>
          <button
            type="button"
            className="plain"
            aria-label={`${isRemoved ? 'Keep' : 'Remove'} ${name}`}
            onClick={toggle}
          >
            {isRemoved ? 'Keep' : 'Remove'}
          </button>
        </div>
        {!isRemoved && <div className="fields">{fieldsOf(childInputs(input, !record), context, edits, onEdits)}</div>}
        {fault && (
          <p className="banner error" role="alert">
            {fault}
          </p>
        )}
      </div>
    );
  };

  const identities = (owner: Row | undefined): string[] =>
    storedRows(input, owner).map((each) => identityOf(input, each));
  const children = [...stored, ...fresh];
  return (
    <ManyField
      input={input}
      row={row}
      note={figure(children.filter(({ id }) => !removed.includes(id)).length)}
      isChanged={edit !== undefined}
      hasMoved={row.earlier !== undefined && !isSame(identities(row.earlier), identities(row.record))}
      onUndo={() => onChange(undefined)}
    >
      <div ref={rows}>{children.map(draw)}</div>
      <button ref={adder} type="button" className="add" aria-label={`Add to ${input.name}`} onClick={add}>
        + {type ?? 'Row'}
      </button>
    </ManyField>
  );
}
