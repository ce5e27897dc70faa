import type { ReactElement } from 'react';
import type { RuleGroupType } from 'react-querybuilder';
import type { ListInfo } from '../../src/client/index.js';
import type { Facet } from './list-info.js';
import { textOf } from './columns.js';
import { canPick, isPicked, togglePick } from './facet-rules.js';
import { FACET_LIMIT } from './operations.js';
import type { Counts } from './use-counts.js';

interface Props {
  list: ListInfo;
  counts: Counts;
  rules: RuleGroupType;
  onChange: (rules: RuleGroupType) => void;
}

export function Facets({ list, counts, rules, onChange }: Props): ReactElement {
  const bars = (name: string, facets: Facet[]): ReactElement[] => {
    const field = list.fields.find((candidate) => candidate.name === name);
    return facets.map(({ value, label, count }) => {
      const text = label ?? (value === '' ? '(empty text)' : textOf(value));
      const content = (
        <>
          <span className="bar-fill" style={{ width: `${(100 * count) / (facets[0]?.count ?? count)}%` }} />
          <span className={value === null ? 'bar-label null' : 'bar-label'} title={text}>
            {text}
          </span>{' '}
          <span className="bar-count">{count.toLocaleString('en')}</span>
        </>
      );
      return (
        <li key={JSON.stringify(value)}>
          {field && canPick(field, value) ? (
            <button
              className="bar"
              aria-pressed={isPicked(rules, field, value)}
              onClick={() => onChange(togglePick(rules, field, value))}
            >
              {content}
            </button>
          ) : (
            <div className="bar">{content}</div>
          )}
        </li>
      );
    });
  };

  const content = (): ReactElement | ReactElement[] => {
    if (counts.problem) {
      const isSlow = counts.problem.code === 'QUERY_TIMEOUT';
      return <p className="quiet">{isSlow ? 'Counting took too long.' : 'There are no counts for this request.'}</p>;
    }
    if (counts.count) {
      return (
        <div>
          <p className="quiet">This list is large, and counting reads every matching row.</p>
          <button onClick={counts.count}>Count facets</button>
        </div>
      );
    }
    return counts.facets.map((name) => {
      const facets = counts.overview?.[`facet${list.facets.indexOf(name)}`];
      return (
        <div key={name} role="group" aria-label={name}>
          <h3>
            {name} {facets?.length === FACET_LIMIT && <span className="quiet">top {FACET_LIMIT}</span>}
          </h3>
          {facets?.length ? (
            <ul>{bars(name, facets)}</ul>
          ) : (
            <p className="quiet">{facets ? 'No values' : 'Counting…'}</p>
          )}
        </div>
      );
    });
  };

  return (
    <section className="card facets" aria-label="Facets" aria-busy={counts.loading}>
      <div className="card-title">
        <h2>Facets</h2>
        {counts.nextFacets && !counts.count && (
          <button className="plain" onClick={counts.nextFacets}>
            Other facets
          </button>
        )}
      </div>
      <div className="facet-list">{content()}</div>
    </section>
  );
}
