import type { ChangeEvent, ReactElement } from 'react';
import type { Input } from '../api/list-info.js';
import { isJson } from './edits.js';
import type { ControlAttributes } from './field-props.js';
import { isMoment, MomentInput } from './moment-input.js';
import { TextInput } from './text-input.js';

interface Props {
  input: Input;
  text: string;
  attributes: ControlAttributes;
  onChange: (text: string) => void;
}

const TRUTH = ['true', 'false'].map((name) => ({ name, label: null }));

/** Numbers are typed as text, since a number input rounds them and steps on a scroll. */
export function ScalarInput({ input, text, attributes, onChange }: Props): ReactElement {
  const { type, container } = input;
  const { placeholder, ...labelled } = attributes;
  const common = {
    ...attributes,
    value: text,
    onChange: ({ target }: ChangeEvent<{ value: string }>) => onChange(target.value),
  };
  if (isJson(input)) return <textarea {...common} className="code" rows={3} spellCheck={false} />;

  const choices = type === 'BOOLEAN' ? TRUTH : input.choices;
  if (choices && !container && !input.masked) {
    const isListed = text === '' || choices.some(({ name }) => name === text);
    return (
      <select {...labelled} className={text === '' ? 'null' : undefined} value={text} onChange={common.onChange}>
        {(text === '' || input.nullable) && <option value="">{text === '' ? placeholder || 'Choose…' : ''}</option>}
        {[...choices, ...(isListed ? [] : [{ name: text, label: null }])].map(({ name, label }) => (
          <option key={name} value={name}>
            {label && label !== name ? `${label} (${name})` : name}
          </option>
        ))}
      </select>
    );
  }

  // What a picker cannot hold, such as infinity, stays in a text box.
  if (type === 'DATE_TIME' && isMoment(text))
    return <MomentInput iso={text} attributes={attributes} onChange={onChange} />;
  if (type === 'DATE' && /^(\d{4,6}-\d\d-\d\d)?$/.test(text)) {
    return (
      <div className="row">
        <input {...common} type="date" max="9999-12-31" />
        {text === '' && <span className="null">{placeholder}</span>}
      </div>
    );
  }
  if (type === 'TEXT' || type === 'OTHER') return <TextInput {...{ input, text, attributes, onChange }} />;
  return <input {...common} autoComplete="off" spellCheck={false} />;
}
