import { useId } from 'react';
import type { ReactElement } from 'react';
import type { Row } from '../api/list-info.js';
import { textOf } from '../api/text-of.js';
import { Menu } from '../ui/menu.js';
import { hasPlainItems, isJson, isSame, storedEntry } from './edits.js';
import type { Entry, Items } from './edits.js';
import type { ControlAttributes, FieldProps } from './field-props.js';
import { hintOf } from './hints.js';
import { ItemsInput } from './items-input.js';
import { ReferenceInput } from './reference-input.js';
import { ScalarInput } from './scalar-input.js';
import { fieldId } from './submission.js';

/** What an empty control stands for: null, empty text and an absent value look alike without it. */
function placeholderOf({ input, row }: FieldProps, entry: Entry): string {
  if (entry === null) return 'null';
  if (entry === '') return 'empty text';
  if (entry !== undefined || (row.isNew && input.required)) return '';
  const stored = row.record?.[input.name];
  if (typeof stored === 'string') return stored;
  return row.isNew ? 'default' : 'unchanged';
}

/** A value or a reference, with its label, hint and error. */
export function ValueField(props: FieldProps & { label?: string; hint?: string }): ReactElement {
  const { input, row, edit, onChange, label = input.name, hint = hintOf(input) } = props;
  const id = useId();
  const stored = storedEntry(input, row.record);
  const entry = edit === undefined ? stored : edit;
  const fault = row.faults.fields.get(fieldId(row.id, input.name));
  const isText = input.type === 'TEXT' && !input.container && !input.choices;
  const relation = row.related.find(({ name, many, from }) =>
    input.kind === 'REFERENCE' ? name === input.name : !many && from.length === 1 && from[0] === input.name,
  );

  // An emptied control goes back to what it was, if that was empty too.
  const cleared = stored === null || stored === undefined ? undefined : isText && !relation ? '' : null;
  const type = (text: string): void => onChange(text === '' ? cleared : text);
  const attributes: ControlAttributes = {
    id,
    placeholder: placeholderOf(props, entry),
    'aria-describedby': `${id}-notes`,
    'aria-invalid': fault !== undefined,
    'aria-required': input.required,
  };
  const control = (): ReactElement => {
    if (input.kind === 'REFERENCE' || (relation?.to.length === 1 && !input.masked))
      return (
        <ReferenceInput
          {...{ input, relation, entry, attributes }}
          target={(row.record?.[relation?.name ?? ''] ?? undefined) as Row | undefined}
          onChange={(next) => onChange(next ?? cleared)}
        />
      );
    if (hasPlainItems(input) && typeof entry !== 'string')
      return (
        <ItemsInput
          input={input}
          items={entry as Items | null | undefined}
          attributes={attributes}
          onChange={onChange}
        />
      );
    return <ScalarInput input={input} text={(entry ?? '') as string} attributes={attributes} onChange={type} />;
  };

  const options: [label: string, entry: Entry, isOffered: boolean][] = [
    ['Set to null', null, input.nullable && entry !== null],
    ['Set to empty text', '', isText && entry !== ''],
    ['Set to an empty list', [], hasPlainItems(input) && !isSame(entry, [])],
    [row.isNew ? 'Leave out' : 'Undo the change', undefined, edit !== undefined],
  ];
  const offered = options.filter(([, , isOffered]) => isOffered);
  const theirs = row.record?.[input.name];
  const hasMoved = row.earlier !== undefined && !isSame(row.earlier[input.name], theirs);
  const classes = [
    'field',
    isJson(input) && 'structured',
    edit !== undefined && !row.isNew && 'changed',
    fault && 'refused',
  ];

  return (
    <div className={classes.filter(Boolean).join(' ')}>
      <div className="field-title">
        <label htmlFor={id}>{label}</label>
        {input.required && row.isNew && <span className="quiet">required</span>}
      </div>
      <div className="control">{control()}</div>
      {offered.length > 0 && (
        <Menu label={`Options for ${label}`} icon="⋯">
          {offered.map(([text, next]) => (
            <button key={text} type="button" className="menu-item" onClick={() => onChange(next)}>
              {text}
            </button>
          ))}
        </Menu>
      )}
      <div id={`${id}-notes`} className="notes">
        {fault && (
          <p className="violation" role="alert">
            {fault}
          </p>
        )}
        {hasMoved && edit === undefined && <p className="moved">Changed by someone else.</p>}
        {hasMoved && edit !== undefined && (
          <p className="moved">
            They saved <q>{textOf(theirs)}</q>{' '}
            <button
              type="button"
              className="plain"
              aria-label={`Take their ${label}`}
              onClick={() => onChange(undefined)}
            >
              Take theirs
            </button>
          </p>
        )}
        {hint && !relation && <p className="quiet">{hint}</p>}
      </div>
    </div>
  );
}
