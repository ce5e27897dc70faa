import type { ReactElement } from 'react';
import type { Rows } from '../api/operations.js';
import type { Paging } from '../shell/view.js';
import { figure } from '../ui/figure.js';
import { Select } from '../ui/select.js';
import { PageJump } from './page-jump.js';
import type { Counts } from './use-counts.js';

interface Props {
  rows: Rows;
  paging: Paging;
  counts: Pick<Counts, 'overview' | 'loading' | 'problem' | 'count'>;
  largest: number;
  onChange: (paging: Paging) => void;
}

const SIZES = [10, 20, 50, 100];

export function Pager({ rows, paging, counts, largest, onChange }: Props): ReactElement {
  // The wanted page, not the shown one, so that two quick clicks turn two pages.
  const page = Math.max(paging.page ?? 1, 1);
  const before = (rows.current - 1) * rows.size;
  const last = before + rows.records.length;
  const { total, estimatedTotal } = (!counts.loading && counts.overview) || {};
  const exact = rows.hasNext ? total : last;
  const estimate = estimatedTotal === undefined ? '' : ` of about ${figure(Math.max(estimatedTotal, last + 1))}`;
  const size = paging.size ?? rows.size;
  const sizes = [...new Set([...SIZES.filter((option) => option <= largest), size])].sort((a, b) => a - b);

  const show = (to: number): void => onChange({ page: to > 1 ? to : undefined });
  // aria-disabled, since a disabled button would lose the keyboard's focus on reaching the last page.
  const turn = (label: string, to: number, isPossible: boolean): ReactElement => (
    <button aria-disabled={!isPossible} onClick={() => isPossible && show(to)}>
      {label}
    </button>
  );
  return (
    <nav className="pager" aria-label="Pages">
      <p role="status">
        Rows {figure(before + 1)}–{figure(last)}
        {exact === undefined ? estimate : ` of ${figure(exact)}`}
      </p>
      {exact === undefined && counts.count && (
        <button className="plain" onClick={counts.count}>
          Count exactly
        </button>
      )}
      {counts.problem?.code === 'QUERY_TIMEOUT' && <span className="quiet">Counting took too long.</span>}
      <div className="row">
        <Select
          label="Rows per page"
          value={String(size)}
          options={sizes.map((option) => [String(option), `${option} a page`])}
          onChange={(chosen) => onChange({ size: Number(chosen) })}
        />
        {turn('Previous', page - 1, page > 1)}
        <PageJump page={page} pages={exact && Math.ceil(exact / rows.size)} onJump={show} />
        {turn('Next', page + 1, rows.hasNext)}
      </div>
    </nav>
  );
}
