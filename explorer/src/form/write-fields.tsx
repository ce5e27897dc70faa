import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import type { Input, Row, Write } from '../api/list-info.js';
import { ChildRows } from './child-rows.js';
import { editable } from './editable.js';
import { holdsRows, withEntry } from './edits.js';
import type { Changes, Edits, Entry } from './edits.js';
import type { RowContext } from './field-props.js';
import { LinksField } from './links-field.js';
import { fieldId } from './submission.js';
import type { Faults } from './use-faults.js';
import { ValueField } from './value-field.js';

interface Props {
  list: ListInfo;
  write: Write;
  changes: Changes;
  record?: Row;
  earlier?: Row;
  faults: Faults;
  onChange: (changes: Changes) => void;
}

function fieldsOf(
  inputs: readonly Input[],
  row: RowContext,
  edits: Edits,
  onEdits: (edits: Edits) => void,
): ReactElement[] {
  return inputs.map((input) => {
    const onChange = (entry: Entry): void => {
      row.faults.clear(fieldId(row.id, input.name));
      onEdits(withEntry(edits, input, row.record, entry));
    };
    const props = { input, row, edit: edits.get(input.name), onChange };
    if (input.kind === 'CHILDREN') return <ChildRows key={input.name} {...props} fieldsOf={fieldsOf} />;
    return input.kind === 'LINKS' ? (
      <LinksField key={input.name} {...props} />
    ) : (
      <ValueField key={input.name} {...props} />
    );
  });
}

/** The inputs of one write, as `lists` describes them to this caller. */
export function WriteFields({ list, write, changes, record, earlier, faults, onChange }: Props): ReactElement {
  const row = { id: 'values', isNew: write.action === 'CREATE', record, earlier, related: list.related ?? [], faults };
  const { fields } = editable(list, write);
  const values = (isMany: boolean): ReactElement[] =>
    fieldsOf(
      fields.filter((input) => holdsRows(input) === isMany),
      row,
      changes.values,
      (edits) => onChange({ ...changes, values: edits }),
    );
  const addition = (input: Input): ReactElement => {
    const change = (entry: Entry): void => {
      faults.clear(fieldId('add', input.name));
      onChange({ ...changes, add: withEntry(changes.add, input, undefined, entry) });
    };
    const now = record?.[input.name] === undefined ? '' : `It is ${String(record[input.name])} now. `;
    return (
      <ValueField
        key={input.name}
        label={`Add to ${input.name}`}
        hint={`${now}A negative number subtracts.`}
        input={{ ...input, nullable: false, choices: null }}
        row={{ ...row, id: 'add', record: undefined, earlier: undefined, related: [] }}
        edit={changes.add.get(input.name)}
        onChange={change}
      />
    );
  };
  return (
    <div className="fields">
      {values(false)}
      {write.add.map(addition)}
      {values(true)}
    </div>
  );
}
