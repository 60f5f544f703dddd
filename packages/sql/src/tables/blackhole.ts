import type { Row, Sink, SinkFactory } from '@millrace/core';

const done = (): Promise<void> => Promise.resolve();
const discarding: Sink<Row> = { writeBatch: done, flush: done, close: done, abort: () => {} };

/** The `blackhole` table, which drops every row. */
export const blackholeFactory: SinkFactory = {
  kind: 'sink',
  identifier: 'blackhole',
  options: {},
  usesFormat: false,
  plan: () => ({ changelog: 'retract', create: () => discarding }),
};
