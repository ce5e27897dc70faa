import type { ReactElement } from 'react';
import type { ListInfo } from '../../../src/client/index.js';
import { textOf } from '../api/text-of.js';
import { newGroup } from '../conditions/rules.js';
import { bucketChoice, valueChoice } from '../list/facet-rules.js';
import { Link } from '../shell/link.js';
import { useSession } from '../shell/session.js';
import { narrowed, rowsView } from '../shell/view.js';
import type { View } from '../shell/view.js';
import { figure } from '../ui/figure.js';
import { keyLabel } from './summary-request.js';
import type { SummaryRequest, SummaryRow } from './summary-request.js';

interface Props {
  list: ListInfo;
  request: SummaryRequest;
  rows: readonly SummaryRow[];
}

/** Thousands are grouped and an average's padding is dropped, in the text, so that no digit is lost. */
function numberText(value: unknown): string {
  const text = textOf(value);
  const [, whole, fraction = ''] = /^(-?\d+)(\.\d+)?$/.exec(text) ?? [];
  if (whole === undefined) return text;
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + fraction.replace(/^(\.\d\d+?)0+$/, '$1');
}

export function SummaryTable({ list, request: { by, metrics }, rows }: Props): ReactElement {
  const { view } = useSession();

  /** A group's own rows, where the list's filters can ask for them. */
  const viewOf = ({ keys }: SummaryRow): View | undefined => {
    const choices = by.map(({ facet, unit }, index) => {
      const field = list.fields.find(({ name }) => name === facet);
      return (
        field &&
        (unit ? bucketChoice(newGroup(), field, keys[index], unit) : valueChoice(newGroup(), field, keys[index]))
      );
    });
    if (choices.includes(undefined)) return undefined;
    const isFlat = view.rules.combinator === 'and' && !view.rules.not;
    const present = isFlat ? view.rules.rules : [view.rules];
    const rules = newGroup([...present, ...choices.flatMap((choice) => choice?.toggled().rules ?? [])]);
    return narrowed(rowsView(view), { rules });
  };

  return (
    <div className="scroller" tabIndex={0} role="group" aria-label="Table, scrolls">
      <table aria-label={`Summary of ${list.name}`}>
        <thead>
          <tr>
            {by.map(({ name }) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
            {['count', ...metrics].map((name) => (
              <th key={name} scope="col" className="number">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => {
            const to = viewOf(row);
            return (
              <tr key={JSON.stringify(row.keys)}>
                {by.map((grouping, index) => (
                  <td key={grouping.name} className={row.keys[index] === null ? 'null' : undefined}>
                    {keyLabel(list, grouping, row.keys[index])}
                  </td>
                ))}
                <td className="number">
                  {to ? (
                    <Link to={to} title="Show these rows">
                      {figure(row.count)}
                    </Link>
                  ) : (
                    figure(row.count)
                  )}
                </td>
                {row.values.map((value, index) => (
                  <td key={index} className={value === null ? 'number null' : 'number'}>
                    {numberText(value)}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
