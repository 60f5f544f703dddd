import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { expect, test } from 'vitest';
import { Metrics } from '../src/index.js';
import { observeMetrics, prometheusText } from '../src/telemetry/index.js';

test('Prometheus text groups each family and escapes labels', () => {
  const metrics = new Metrics();
  metrics.group({ sink: 'a' }).counter('numRecordsOut').value = 3;
  metrics.gauge('currentInputWatermark', () => -Infinity);
  metrics.group({ shardId: 'b"\n' }).counter('numRecordsOut').value = 4;
  expect(prometheusText(metrics).split('\n')).toEqual([
    '# TYPE millrace_num_records_out_total counter',
    'millrace_num_records_out_total{sink="a"} 3',
    'millrace_num_records_out_total{shard_id="b\\"\\n"} 4',
    '# TYPE millrace_current_input_watermark gauge',
    'millrace_current_input_watermark -Inf',
    '',
  ]);
});

test("OpenTelemetry's SDK collects metrics made before and after the call", async () => {
  const reader = new (class extends MetricReader {
    async onShutdown() {}
    async onForceFlush() {}
  })();
  const metrics = new Metrics();
  metrics.group({ sink: 'a' }).counter('numRecordsOut').value = 3;
  observeMetrics(metrics, new MeterProvider({ readers: [reader] }).getMeter('test'));
  metrics.gauge('millisBehindLatest', () => 9);

  const { resourceMetrics } = await reader.collect();
  expect(resourceMetrics.scopeMetrics[0].metrics).toMatchObject([
    {
      descriptor: { name: 'millrace.numRecordsOut' },
      isMonotonic: true,
      dataPoints: [{ value: 3, attributes: { sink: 'a' } }],
    },
    { descriptor: { name: 'millrace.millisBehindLatest' }, dataPoints: [{ value: 9 }] },
  ]);
});
