import { figure } from './report.mjs';

const WIDTH = 760;
const MARGIN = 20;
const BARS_LEFT = 230;
const LONGEST_BAR = WIDTH - BARS_LEFT - 70;
const BAR_STEP = 17;
const GROUP_GAP = 16;
const TOP = 76;

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}"${attributes}>${content}</text>`;
const bar = (x, y, width, color) => `<rect x="${x}" y="${y}" width="${width}" height="13" rx="2" fill="${color}"/>`;

/** Grouped bars on one scale. It brings its own background, since an image cannot know the colour of its page. */
export function barChart(runs) {
  const servers = runs[0].results.map(({ server }) => server);
  const most = Math.max(...runs.flatMap(({ results }) => results.map(({ perSecond }) => perSecond)));
  const groupStep = servers.length * BAR_STEP + GROUP_GAP;
  const height = TOP + runs.length * groupStep;

  const legend = servers.flatMap(({ title, contender }, index) => {
    const x = BARS_LEFT + index * 125;
    return [bar(x, 46, 13, contender.color), text(x + 19, 57, title)];
  });
  const groups = runs.flatMap(({ title, results }, group) => {
    const top = TOP + group * groupStep;
    const bars = results.flatMap(({ server, perSecond }, index) => {
      const y = top + index * BAR_STEP;
      const length = Math.max(1, Math.round((perSecond / most) * LONGEST_BAR));
      return [
        bar(BARS_LEFT, y, length, server.contender.color),
        text(BARS_LEFT + length + 6, y + 11, figure(perSecond), ' font-size="12"'),
      ];
    });
    return [text(BARS_LEFT - 12, top + (servers.length * BAR_STEP) / 2 + 2, title, ' text-anchor="end"'), ...bars];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="13">`,
    '<title>Requests a second, by workload and server</title>',
    '<style>.page{fill:#fff}text{fill:#1f2328}@media (prefers-color-scheme:dark){.page{fill:#0d1117}text{fill:#e6edf3}}</style>',
    `<rect class="page" width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    text(MARGIN, 30, 'Requests a second (more is better)', ' font-size="15" font-weight="600"'),
    ...legend,
    ...groups,
    '</svg>\n',
  ].join('\n');
}
