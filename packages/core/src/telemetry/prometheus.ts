import type { MetricSample, Metrics } from '../support/index.js';

function snakeCase(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/\W/g, '_')
    .toLowerCase();
}

function sampleLine(name: string, { labels, value }: MetricSample): string {
  const pairs = Object.entries(labels).map(
    ([key, text]) => `${snakeCase(key)}="${text.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  const number = Math.abs(value) === Infinity ? `${value < 0 ? '-' : '+'}Inf` : value;
  return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${number}\n`;
}

/** Every metric in Prometheus's text format. `numRecordsOut` becomes `millrace_num_records_out_total`. */
export function prometheusText(metrics: Metrics): string {
  const families = new Map<string, string>();
  for (const sample of metrics.collect()) {
    const name = `millrace_${snakeCase(sample.name)}${sample.kind === 'counter' ? '_total' : ''}`;
    families.set(name, (families.get(name) ?? `# TYPE ${name} ${sample.kind}\n`) + sampleLine(name, sample));
  }
  return [...families.values()].join('');
}
