import { useRef } from 'react';
import type { ReactElement } from 'react';
import { flushSync } from 'react-dom';
import type { Input } from '../api/list-info.js';
import type { Items } from './edits.js';
import type { ControlAttributes } from './field-props.js';
import { ScalarInput } from './scalar-input.js';

interface Props {
  input: Input;
  items: Items | null | undefined;
  attributes: ControlAttributes;
  onChange: (items: Items) => void;
}

/** An array, with an input of its type for each item. */
export function ItemsInput({ input, items: given, attributes, onChange }: Props): ReactElement {
  const items = given ?? [];
  const item: Input = { ...input, type: input.itemType ?? 'TEXT', container: null, nullable: false };
  const group = useRef<HTMLDivElement>(null);
  const resize = (next: Items, focused: string): void => {
    flushSync(() => onChange(next));
    group.current?.querySelector<HTMLElement>(focused)?.focus();
  };
  return (
    <div
      ref={group}
      className="items"
      role="group"
      aria-label={input.name}
      aria-describedby={attributes['aria-describedby']}
    >
      {items.map((text, index) => {
        const name = `${input.name} ${index + 1}`;
        const empty = item.type === 'TEXT' ? 'empty text' : '';
        return (
          <div key={index} className="row">
            <ScalarInput
              input={item}
              text={text ?? ''}
              attributes={{ 'aria-label': name, placeholder: text === null ? 'null' : empty }}
              onChange={(next) => onChange(items.with(index, next))}
            />
            <button
              type="button"
              className="plain remove"
              aria-label={`Remove ${name}`}
              onClick={() => resize(items.toSpliced(index, 1), '.add')}
            >
              ×
            </button>
          </div>
        );
      })}
      <div className="row">
        <button
          type="button"
          className="add"
          aria-label={`Add to ${input.name}`}
          onClick={() => resize([...items, ''], `.row:nth-child(${items.length + 1}) :is(input, textarea, select)`)}
        >
          + Item
        </button>
        {items.length === 0 && <span className="null">{given ? 'empty list' : attributes.placeholder}</span>}
      </div>
    </div>
  );
}
