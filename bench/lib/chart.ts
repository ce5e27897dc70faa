import type { Contender } from './comparison.ts';
import { figure } from './report.mjs';
import type { Run } from './turns.ts';

const WIDTH = 760;
const MARGIN = 20;
const NAMES_RIGHT = 130;
const BARS_LEFT = NAMES_RIGHT + 8;
const LONGEST_BAR = WIDTH - BARS_LEFT - 70;
const BAR_STEP = 16;
const HEADING_STEP = 30;
const TOP = 40;

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}"${attributes}>${content}</text>`;

/** Named bars on one scale. It brings its own background, since an image cannot know the colour of its page. */
export function barChart(runs: readonly Run[]): string {
  const most = Math.max(...runs.flatMap(({ results }) => results.map(({ perSecond }) => perSecond)));
  const shapes: string[] = [];
  let y = TOP;
  for (const { title, results } of runs) {
    y += HEADING_STEP;
    shapes.push(text(BARS_LEFT, y - 7, title, ' font-size="13" font-weight="600"'));
    for (const { server, perSecond } of results) {
      const { color }: Contender = server.contender;
      const length = Math.max(1, Math.round((perSecond / most) * LONGEST_BAR));
      shapes.push(
        text(NAMES_RIGHT, y + 10, server.title, ' text-anchor="end"'),
        `<rect x="${BARS_LEFT}" y="${y}" width="${length}" height="12" rx="2" fill="${color}"/>`,
        text(BARS_LEFT + length + 6, y + 10, figure(perSecond)),
      );
      y += BAR_STEP;
    }
  }
  const height = y + MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12">`,
    '<title>Requests a second, by workload and server</title>',
    '<style>.page{fill:#fff}text{fill:#1f2328}@media (prefers-color-scheme:dark){.page{fill:#0d1117}text{fill:#e6edf3}}</style>',
    `<rect class="page" width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    text(MARGIN, 30, 'Requests a second (more is better)', ' font-size="15" font-weight="600"'),
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
