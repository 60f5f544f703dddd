import { median } from './findings.js';
import { formatNumber } from './report.js';
import { CPU, type Result, type ScenarioReport } from './scenario.js';

/** What is drawn: a title, a scenario and a format. */
const WORKS = [
  ['Kinesis read', 'kinesis-read', 'json'],
  ['Kinesis write', 'kinesis-write', 'json'],
  ['Aggregated write', 'kinesis-aggregate', 'json'],
  ['Firehose write', 'firehose-write', 'json'],
  ['DynamoDB write', 'dynamodb-write', 'json'],
  ['SQL job, json', 'sql-job', 'json'],
  ['SQL job, csv', 'sql-job', 'csv'],
] as const;
const ROW_SIZES = ['100 B', '1 KB'];
const COLOURS = { floor: '#c9ced6', subject: '#1565c0', peer: '#6b7480', flink: '#d9822b' };
const NAMES: Readonly<Record<string, string>> = { millrace: 'Millrace', sdk: 'SDK loop', flink: 'Flink' };

const LAYOUT = { width: 880, top: 76, titles: 16, bars: 250, panel: 315, longestBar: 255, line: 17, gap: 14 };

function text(x: number, y: number, content: string, style = ''): string {
  return `<text x="${x}" y="${y}" ${style}>${content}</text>`;
}

/** The contestants of one case that are drawn, in the order of `COLOURS`. */
function drawn(reports: readonly ScenarioReport[], scenario: string, label: string): Result[] {
  const results = reports.find(({ name }) => name === scenario)?.results ?? [];
  return Object.keys(COLOURS).flatMap((role) =>
    results.filter((each) => each.case === label && each.role === role),
  );
}

/** CPU per record as an SVG: a panel for each row size, and a bar for each contestant. */
export function drawChart(reports: readonly ScenarioReport[]): string {
  const { width, top, titles, bars, panel, longestBar, line, gap } = LAYOUT;
  const shapes = [
    text(titles, 28, 'CPU per record in microseconds; less is better', 'font-size="16" font-weight="bold"'),
  ];
  let height = top;
  for (const [column, size] of ROW_SIZES.entries()) {
    const groups = WORKS.map(([title, scenario, format]) => ({
      title,
      results: drawn(reports, scenario, `${format} ${size}`),
    })).filter(({ results }) => results.length > 0);
    const largest = Math.max(
      ...groups.flatMap(({ results }) => results.map((result) => median(result, CPU))),
    );
    const x = bars + column * panel;
    shapes.push(text(x, top - 20, `Rows of ${size}`, 'font-weight="bold"'));
    let y = top;
    for (const { title, results } of groups) {
      if (column === 0) shapes.push(text(titles, y + 11, title, 'font-weight="bold"'));
      for (const result of results) {
        const cpu = median(result, CPU);
        const length = Math.max(1, Math.round((longestBar * cpu) / largest));
        const colour = COLOURS[result.role as keyof typeof COLOURS];
        const name = NAMES[result.contestant] ?? result.contestant;
        if (column === 0) shapes.push(text(x - 8, y + 11, name, 'text-anchor="end"'));
        shapes.push(`<rect x="${x}" y="${y}" width="${length}" height="${line - 3}" fill="${colour}"/>`);
        shapes.push(text(x + length + 5, y + 11, formatNumber(cpu)));
        y += line;
      }
      y += gap;
    }
    height = Math.max(height, y);
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1f2328" role="img">`,
    '<title>CPU per record of Millrace, its peers and the floor</title>',
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
