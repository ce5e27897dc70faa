import type { ReactElement, ReactNode } from 'react';
import type { FieldProps } from './field-props.js';
import { fieldId } from './submission.js';

interface Props extends Pick<FieldProps, 'input' | 'row'> {
  note: string;
  isChanged: boolean;
  hasMoved: boolean;
  onUndo: () => void;
  children: ReactNode;
}

/** The frame of a field that holds rows: links or children. */
export function ManyField({ input, row, note, isChanged, hasMoved, onUndo, children }: Props): ReactElement {
  const fault = row.faults.fields.get(fieldId(row.id, input.name));
  const isUndoable = isChanged && !row.isNew;
  const classes = ['field', 'many', isUndoable && 'changed', fault && 'refused'];
  return (
    <div className={classes.filter(Boolean).join(' ')} role="group" aria-label={input.name}>
      <div className="field-title">
        <h3>{input.name}</h3>
        <span className="quiet">{note}</span>
        {isUndoable && (
          <button type="button" className="plain" aria-label={`Undo the changes to ${input.name}`} onClick={onUndo}>
            Undo
          </button>
        )}
      </div>
      <div className="control">{children}</div>
      <div className="notes">
        {fault && (
          <p className="violation" role="alert">
            {fault}
          </p>
        )}
        {hasMoved && <p className="moved">Changed by someone else.</p>}
      </div>
    </div>
  );
}
