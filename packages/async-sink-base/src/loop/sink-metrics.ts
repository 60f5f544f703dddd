import type { Counter, Metrics } from '@millrace/core';

/** A sink's counters. Those that Flink has keep its names, and count entries as it does. */
export class SinkMetrics {
  readonly acknowledged: Counter;
  readonly throttled: Counter;
  readonly retried: Counter;
  readonly superseded: Counter;
  readonly deadLettered: Counter;
  sendTimeMs = 0;
  readonly #entries: Counter[];
  readonly #bytes: Counter[];
  readonly #errors: Counter[];
  readonly #removers: (() => void)[];

  constructor(metrics: Metrics, gauges: Readonly<Record<string, () => number>>) {
    const counters = (...names: string[]): Counter[] => names.map((name) => metrics.counter(name));
    this.#entries = counters('numRecordsOut', 'numRecordsSend');
    this.#bytes = counters('numBytesOut', 'numBytesSend');
    this.#errors = counters('numRecordsOutErrors', 'numRecordsSendErrors');
    this.acknowledged = metrics.counter('numRecordsAcknowledged');
    this.throttled = metrics.counter('numRecordsThrottled');
    this.retried = metrics.counter('numRecordsRetried');
    this.superseded = metrics.counter('numRecordsSuperseded');
    this.deadLettered = metrics.counter('numRecordsDeadLettered');
    this.#removers = Object.entries({ ...gauges, currentSendTime: () => this.sendTimeMs }).map(
      ([name, read]) => metrics.gauge(name, read),
    );
  }

  sent(entries: number, bytes: number): void {
    for (const counter of this.#entries) counter.value += entries;
    for (const counter of this.#bytes) counter.value += bytes;
  }

  failed(entries: number): void {
    for (const counter of this.#errors) counter.value += entries;
  }

  /** Gauges would keep a stopped sink's buffers alive. */
  removeGauges(): void {
    for (const remove of this.#removers) remove();
  }
}
