import { useState } from 'react';
import type { ReactElement } from 'react';
import { joinWith, toArray } from 'react-querybuilder';
import type { RuleType } from 'react-querybuilder';
import { isNumeric } from '../api/list-info.js';
import type { ListField } from '../api/list-info.js';
import { textOf } from '../api/text-of.js';
import { Select } from '../ui/select.js';
import type { Option } from '../ui/select.js';
import { JsonInput } from './json-input.js';
import { arityOf, valuesOf } from './rules.js';

interface EditorProps {
  field: ListField;
  onChange: (value: unknown) => void;
}

const DAY_AND_TIME = /^(?:(\d{4,6}-\d\d-\d\d)(?:T(\d\d:\d\d)Z)?)?$/;

const EXAMPLES: Partial<Record<ListField['type'], string>> = {
  TIME: '13:30',
  INTERVAL: '90 minutes',
  NETWORK: '10.1.0.9',
  MAC_ADDRESS: '08:00:2b:01:02:03',
  BITS: '0101',
};

export function ValueEditor({ field: whole, rule, onChange }: EditorProps & { rule: RuleType }): ReactElement {
  if (rule.operator === 'CONTAINS' && whole.container === 'JSON')
    return <JsonInput value={rule.value} onChange={onChange} />;
  // What is typed for a container is an item, an end, a key or words.
  const field = whole.container ? { ...whole, type: whole.itemType ?? 'TEXT' } : whole;
  const values = valuesOf(rule);
  const arity = arityOf(rule.operator);
  if (arity === 'list')
    return <ListInput field={field} values={values.filter((item) => item != null)} onChange={onChange} />;
  const [from = null, to = null] = values;
  if (arity === 'one') {
    const hint = rule.operator === 'MATCHES' ? 'words, "a phrase", -not' : undefined;
    return <SingleInput label="Value" hint={hint} field={field} value={from} onChange={onChange} />;
  }
  const hint = rule.operator === 'OVERLAPS' ? 'Open' : undefined;
  const change = (ends: unknown[]): void => onChange(ends.every((end) => end === null) ? null : ends);
  return (
    <>
      <SingleInput label="From" hint={hint} field={field} value={from} onChange={(value) => change([value, to])} />
      <span className="quiet">and</span>
      <SingleInput label="To" hint={hint} field={field} value={to} onChange={(value) => change([from, value])} />
    </>
  );
}

interface SingleProps extends EditorProps {
  label: string;
  hint: string | undefined;
  value: unknown;
}

function SingleInput({ label, hint, field, value, onChange }: SingleProps): ReactElement {
  const text = value === null ? '' : textOf(value);
  const change = (typed: string): void => onChange(typed === '' ? null : valueOf(typed, field));
  const choices = choicesOf(field);
  if (choices) return <Select label={label} value={text} options={[['', 'Choose…'], ...choices]} onChange={change} />;

  // Any other spelling, as from a link or a facet, stays in a text box, where no digit of it is lost.
  const [picked, day = '', time = ''] = DAY_AND_TIME.exec(text) ?? [];
  if ((field.type === 'DATE' || field.type === 'DATE_TIME') && picked !== undefined) {
    const pick = (newDay: string, newTime: string): void =>
      change(newDay && newTime ? `${newDay}T${newTime}Z` : newDay);
    return (
      <span className="moment">
        <input type="date" aria-label={label} value={day} onChange={(event) => pick(event.target.value, time)} />
        {field.type === 'DATE_TIME' && day !== '' && (
          <label className="row quiet" title="Leave the time empty for the whole day">
            <input
              type="time"
              aria-label={`${label}, time in UTC`}
              value={time}
              onChange={(event) => pick(day, event.target.value)}
            />
            UTC
          </label>
        )}
      </span>
    );
  }
  return (
    <input
      aria-label={label}
      className={isNumeric(field.type) ? 'short' : 'long'}
      placeholder={
        value === '' ? '(empty text)' : (hint ?? EXAMPLES[field.type] ?? (isNumeric(field.type) ? 'Number' : 'Value'))
      }
      value={text}
      onChange={(event) => change(event.target.value)}
    />
  );
}

function ListInput({ field, values, onChange }: EditorProps & { values: unknown[] }): ReactElement {
  const texts = values.map(textOf);
  const [draft, setDraft] = useState('');
  const change = (items: string[]): void => onChange(items.map((item) => valueOf(item, field)));
  const choices = choicesOf(field);
  if (choices) {
    const others = texts.filter((text) => !choices.some(([name]) => name === text)).map((text): Option => [text, text]);
    return (
      <span className="choices" role="group" aria-label="Values">
        {[...choices, ...others].map(([name, label]) => (
          <label key={name} className="check">
            <input
              type="checkbox"
              checked={texts.includes(name)}
              onChange={({ target }) =>
                change(target.checked ? [...texts, name] : texts.filter((text) => text !== name))
              }
            />
            {label}
          </label>
        ))}
      </span>
    );
  }
  // The draft keeps a comma that was just typed, and gives way when the values change from outside.
  const isDraftCurrent = JSON.stringify(toArray(draft)) === JSON.stringify(texts);
  return (
    <input
      aria-label="Values"
      className="long"
      placeholder="Values, with commas between"
      title="Write \, for a comma inside a value"
      value={isDraftCurrent ? draft : joinWith(texts, ', ')}
      onChange={({ target }) => {
        setDraft(target.value);
        change(toArray(target.value) as string[]);
      }}
    />
  );
}

function choicesOf({ type, choices }: ListField): Option[] | undefined {
  if (type === 'BOOLEAN') return ['true', 'false'].map((name) => [name, name]);
  return choices?.map(({ name, label }) => [name, label && label !== name ? `${name} · ${label}` : name]);
}

/** Text becomes a number only where it reads back the same. Anything else is for the server to judge. */
function valueOf(text: string, { type }: ListField): unknown {
  if (type === 'BOOLEAN' && (text === 'true' || text === 'false')) return text === 'true';
  const isPlainNumber = Number.isFinite(Number(text)) && String(Number(text)) === text;
  return (type === 'INTEGER' || type === 'FLOAT') && isPlainNumber ? Number(text) : text;
}
