import type { Labels, Metrics } from '../support/index.js';

type Callback = (result: { observe(value: number, attributes: Labels): void }) => void;

interface Instrument {
  addCallback(callback: Callback): void;
  removeCallback(callback: Callback): void;
}

/** The part of OpenTelemetry's `Meter` that is used, so that this package needs no dependency on it. */
interface Meter {
  createObservableCounter(name: string): Instrument;
  createObservableGauge(name: string): Instrument;
}

/**
 * Offers every metric, present and future, to an OpenTelemetry meter as `millrace.<name>`.
 * Returns the function that withdraws them.
 */
export function observeMetrics(metrics: Metrics, meter: Meter): () => void {
  const withdrawals = new Map<string, () => void>();
  const stopWatching = metrics.watch((name, kind) => {
    if (withdrawals.has(name)) return;
    const instrument = meter[kind === 'counter' ? 'createObservableCounter' : 'createObservableGauge'](
      `millrace.${name}`,
    );
    const callback: Callback = (result) => {
      for (const sample of metrics.collect(name)) result.observe(sample.value, sample.labels);
    };
    instrument.addCallback(callback);
    withdrawals.set(name, () => instrument.removeCallback(callback));
  });
  return () => {
    stopWatching();
    for (const withdraw of withdrawals.values()) withdraw();
  };
}
