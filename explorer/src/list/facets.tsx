import type { ReactElement } from 'react';
import type { RuleGroupType } from 'react-querybuilder';
import type { ListInfo } from '../../../src/client/index.js';
import { bucketLabel, CALENDAR_UNITS } from '../api/buckets.js';
import type { CalendarUnit } from '../api/buckets.js';
import type { Facet } from '../api/list-info.js';
import { FACET_LIMIT, facetAlias } from '../api/operations.js';
import type { CountedFacet } from '../api/operations.js';
import { textOf } from '../api/text-of.js';
import { Select } from '../ui/select.js';
import type { Option } from '../ui/select.js';
import { bucketChoice, valueChoice } from './facet-rules.js';
import type { Counts } from './use-counts.js';

interface Props {
  list: ListInfo;
  counts: Counts;
  rules: RuleGroupType;
  onChange: (rules: RuleGroupType) => void;
}

const UNITS: Option[] = [...CALENDAR_UNITS.map((unit): Option => [unit, `by ${unit.toLowerCase()}`]), ['', 'by value']];

export function Facets({ list, counts, rules, onChange }: Props): ReactElement {
  const bars = ({ name, unit }: CountedFacet, facets: Facet[]): ReactElement[] => {
    const field = list.fields.find((candidate) => candidate.name === name);
    return facets.map(({ value, label, count }) => {
      const plain = value === '' ? '(empty text)' : textOf(value);
      const text = label ?? (unit ? bucketLabel(plain, unit) : plain);
      const choice = field && (unit ? bucketChoice(rules, field, value, unit) : valueChoice(rules, field, value));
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
          {choice ? (
            <button className="bar" aria-pressed={choice.isPicked} onClick={() => onChange(choice.toggled())}>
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
    return counts.facets.map((facet) => {
      const { name, unit = '' } = facet;
      const facets = counts.overview?.[facetAlias(list, facet)];
      return (
        <div key={name} role="group" aria-label={name}>
          <div className="card-title">
            <h3>
              {name} {facets?.length === FACET_LIMIT && <span className="quiet">top {FACET_LIMIT}</span>}
            </h3>
            {list.buckets?.includes(name) && (
              <Select
                label={`Count ${name} by`}
                value={unit}
                options={UNITS}
                onChange={(chosen) => counts.setUnit(name, (chosen || undefined) as CalendarUnit | undefined)}
              />
            )}
          </div>
          {facets?.length ? (
            <ul>{bars(facet, facets)}</ul>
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
