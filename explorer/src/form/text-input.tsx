import { useState } from 'react';
import type { ClipboardEvent, KeyboardEvent, ReactElement } from 'react';
import type { Input } from '../api/list-info.js';
import type { ControlAttributes } from './field-props.js';
import { withEdit, withLineFeeds } from './line-breaks.js';

interface Props {
  input: Input;
  text: string;
  attributes: ControlAttributes;
  onChange: (text: string) => void;
}

/** A text area, since an <input> would drop the line breaks of what is stored or pasted. */
export function TextInput({ input, text, attributes, onChange }: Props): ReactElement {
  const [hasPastedLines, setHasPastedLines] = useState(false);
  const shown = withLineFeeds(text);
  const lines = shown.split('\n').length;

  const pasteLines = (event: ClipboardEvent<HTMLInputElement>): void => {
    const pasted = event.clipboardData.getData('text');
    if (!/[\r\n]/.test(pasted.trim())) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    setHasPastedLines(true);
    onChange(text.slice(0, selectionStart ?? 0) + withLineFeeds(pasted) + text.slice(selectionEnd ?? 0));
  };
  if (input.writeOnly && lines === 1 && !hasPastedLines) {
    return (
      <input
        {...attributes}
        type="password"
        autoComplete="new-password"
        value={text}
        onChange={({ target }) => onChange(target.value)}
        onPaste={pasteLines}
      />
    );
  }

  const submitOnEnter = (event: KeyboardEvent<HTMLTextAreaElement>): void => {
    if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
    if (lines > 1 && !event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    event.currentTarget.form?.requestSubmit();
  };
  return (
    <textarea
      {...attributes}
      className={input.writeOnly ? 'secret' : undefined}
      spellCheck={input.type === 'TEXT' && !input.writeOnly ? undefined : false}
      autoFocus={hasPastedLines}
      rows={Math.min(lines, 10)}
      value={shown}
      onChange={({ target }) => onChange(withEdit(text, target.value))}
      onKeyDown={submitOnEnter}
    />
  );
}
