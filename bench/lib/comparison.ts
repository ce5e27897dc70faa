import { figure, ratio, section, table } from './report.mjs';
import { estimate, geometricMean, pairedRatios } from './statistics.ts';
import type { Estimate } from './statistics.ts';
import type { Result, Run } from './turns.ts';

export interface Contender {
  title: string;
  color: string;
  /** Whether it is querygate, in either form. */
  isOwn?: boolean;
}

export const resultOf = ({ results }: Run, { title }: Contender): Result | undefined =>
  results.find(({ server }) => server.title === title);

export const withInterval = ({ value, low, high }: Estimate): string =>
  ratio(value) + (Number.isFinite(low) ? ` (${figure(low, 2)}–${figure(high, 2)})` : '');

/** A row for each workload and one for the mean. `cell` gets the workloads of its row that all of a column's contenders ran. */
function byWorkload<Column extends readonly Contender[]>(
  runs: readonly Run[],
  columns: readonly Column[],
  heading: (column: Column) => string,
  cell: (results: Result[][]) => string,
): string {
  const row = (title: string, chosen: readonly Run[]): string[] => [
    title,
    ...columns.map((column) => {
      const shared = chosen
        .map((run) => column.flatMap((contender) => resultOf(run, contender) ?? []))
        .filter(({ length }) => length === column.length);
      if (shared.length === 0) return '–';
      return cell(shared) + (shared.length < chosen.length ? `, of ${shared.length}` : '');
    }),
  ];
  return table(
    ['Workload', ...columns.map(heading)],
    [...runs.map((run) => row(run.title, [run])), ...(runs.length > 1 ? [row('Geometric mean', runs)] : [])],
  );
}

/** The rates of all contenders, and the ratios of querygate's to each of the others'. */
export function comparison(runs: readonly Run[], contenders: readonly Contender[]): string[] {
  const rates = byWorkload(
    runs,
    contenders.map((contender) => [contender] as const),
    ([{ title }]) => title,
    (results) => figure(geometricMean(results.flat().map(({ perSecond }) => perSecond))),
  );
  const others = contenders.filter(({ isOwn }) => !isOwn);
  const ratios = contenders
    .filter(({ isOwn }) => isOwn && others.length > 0)
    .map((own) =>
      section(
        `${own.title}: the median ratio of paired turns, with its 95% interval`,
        byWorkload(
          runs,
          others.map((other) => [own, other] as const),
          ([, { title }]) => `To ${title}`,
          (pairs) => withInterval(estimate(pairs.map(([a, b]) => pairedRatios(a?.rates ?? [], b?.rates ?? [])))),
        ),
      ),
    );
  return [section('Requests a second', rates), ...ratios];
}
