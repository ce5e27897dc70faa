import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { CALENDAR_UNITS } from '../api/buckets.js';
import { useSession } from '../shell/session.js';
import { Menu } from '../ui/menu.js';
import { Select } from '../ui/select.js';
import type { Option } from '../ui/select.js';
import { metricNames } from './summary-request.js';
import type { SummaryRequest } from './summary-request.js';

export function SummaryControls({ list, request }: { list: ListInfo; request: SummaryRequest }): ReactElement {
  const { view, go } = useSession();
  const by = request.by.map(({ name }) => name);
  const groupings = list.facets.flatMap((facet): Option[] =>
    list.buckets?.includes(facet)
      ? CALENDAR_UNITS.map((unit) => [`${facet}.${unit}`, `${facet} by ${unit.toLowerCase()}`])
      : [[facet, facet]],
  );
  const slots = Math.min(by.length + 1, list.limits.summaryBy, groupings.length);
  const offered = metricNames(list);
  const isFull = request.metrics.length >= list.limits.summaryMetrics;
  const toggle = (toggled: string): void =>
    go(
      { ...view, metrics: offered.filter((name) => request.metrics.includes(name) !== (name === toggled)) },
      'replace',
    );

  return (
    <>
      {Array.from({ length: Math.max(slots, by.length) }, (_, index) => (
        <Select
          key={index}
          label={index === 0 ? 'Group by' : `Group ${index + 1}`}
          value={by[index] ?? ''}
          options={[
            ['', index === 0 ? 'No groups' : by[index] ? 'Remove this group' : 'Then by…'],
            ...groupings.filter(([name]) => name === by[index] || !by.includes(name)),
          ]}
          onChange={(name) => go({ ...view, by: by.toSpliced(index, 1, name).filter(Boolean) })}
        />
      ))}
      {offered.length > 0 && (
        <Menu label="Measures">
          {offered.map((name) => {
            const isChosen = request.metrics.includes(name);
            return (
              <label key={name} className="check">
                <input
                  type="checkbox"
                  checked={isChosen}
                  disabled={isFull && !isChosen}
                  onChange={() => toggle(name)}
                />
                {name}
              </label>
            );
          })}
        </Menu>
      )}
    </>
  );
}
