import { useRef, useState } from 'react';
import type { ReactElement } from 'react';
import type { Operation } from '../api/send.js';

interface Props {
  operation: Operation;
  milliseconds: number | undefined;
}

export function RequestPanel({ operation, milliseconds }: Props): ReactElement {
  return (
    <section className="card request" aria-label="Request">
      <div className="card-title">
        <h2>Request</h2>
        {milliseconds !== undefined && (
          <span className="tag" title="From sending the request to reading its answer">
            {Math.round(milliseconds)} ms
          </span>
        )}
      </div>
      <Snippet title="Operation" text={operation.query} />
      <Snippet title="Variables" text={JSON.stringify(operation.variables, null, 2)} />
    </section>
  );
}

export function Snippet({ title, text }: { title: string; text: string }): ReactElement {
  const code = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState<{ text: string; word: string }>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied({ text, word: 'Copied' });
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP, except on loopback.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      setCopied({ text, word: 'Selected' });
    }
  };
  return (
    <div className="snippet">
      <div className="card-title">
        <h3>{title}</h3>
        <button className="plain" aria-label={`Copy ${title.toLowerCase()}`} onClick={() => void copy()}>
          <span aria-live="polite">{copied?.text === text ? copied.word : 'Copy'}</span>
        </button>
      </div>
      <pre ref={code} tabIndex={0} role="group" aria-label={title}>
        {text}
      </pre>
    </div>
  );
}
