import { useState } from 'react';
import type { ReactElement } from 'react';
import { parseJson } from '../../../src/client/parse-json.js';

interface Props {
  value: unknown;
  onChange: (value: unknown) => void;
}

/** Null, a value not yet given, while the text is not whole JSON. */
function jsonOf(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return null;
  }
}

export function JsonInput({ value, onChange }: Props): ReactElement {
  const [draft, setDraft] = useState('');
  // The draft keeps what is half typed, and gives way when the value changes from outside.
  const isDraftCurrent = JSON.stringify(jsonOf(draft)) === JSON.stringify(value);
  const text = isDraftCurrent ? draft : value === null ? '' : JSON.stringify(value);
  const isBroken = value === null && !['', 'null'].includes(text.trim());
  return (
    <>
      <input
        aria-label="Value"
        aria-invalid={isBroken}
        className="long"
        placeholder='JSON, as {"size": 9}'
        spellCheck={false}
        value={text}
        onChange={({ target }) => {
          setDraft(target.value);
          onChange(jsonOf(target.value));
        }}
      />
      {isBroken && <span className="quiet">This is not JSON.</span>}
    </>
  );
}
