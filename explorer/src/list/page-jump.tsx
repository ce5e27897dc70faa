import { useState } from 'react';
import type { ReactElement } from 'react';
import { figure } from '../ui/figure.js';

interface Props {
  page: number;
  /** Undefined while the rows are not counted. */
  pages: number | undefined;
  onJump: (page: number) => void;
}

const LARGEST_INT = 2 ** 31 - 1;

export function PageJump({ page, pages, onJump }: Props): ReactElement {
  const [typed, setTyped] = useState<string>();
  const jump = (): void => {
    const digits = typed?.replace(/[\s,]/g, '') ?? '';
    setTyped(undefined);
    if (/^\d+$/.test(digits)) onJump(Math.max(1, Math.min(Number(digits), pages ?? LARGEST_INT)));
  };
  return (
    <span className="row quiet">
      <input
        aria-label="Page"
        title="Type a page number, then Enter"
        className="page-number"
        inputMode="numeric"
        value={typed ?? page}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && jump()}
        onBlur={jump}
      />
      {pages !== undefined && `of ${figure(pages)}`}
    </span>
  );
}
