import { useRef, useState } from 'react';
import type { ReactElement } from 'react';
import type { Operation } from './use-operation.js';

interface Props {
  operation: Operation;
  milliseconds: number | undefined;
}

const SHORT_LINE = 34;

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
      <Snippet title="Variables" text={compactJson(JSON.parse(JSON.stringify(operation.variables)), '')} />
    </section>
  );
}

function Snippet({ title, text }: { title: string; text: string }): ReactElement {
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

/** Indented JSON that keeps short objects and lists on one line. */
function compactJson(value: unknown, indent: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const members = Object.entries(value).map(
    ([key, member]) => (Array.isArray(value) ? '' : `${JSON.stringify(key)}: `) + compactJson(member, inner),
  );
  const line = `${open}${members.join(', ')}${close}`;
  if (inner.length + line.length <= SHORT_LINE && !line.includes('\n')) return line;
  return `${open}\n${members.map((member) => inner + member).join(',\n')}\n${indent}${close}`;
}
