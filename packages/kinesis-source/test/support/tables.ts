import { Metrics, parseOptions, types, unknownOptionKeys } from '@millrace/core';
import { jsonFormatFactory } from '@millrace/formats/table';
import { expect } from 'vitest';
import { recordingLogger } from './harness.js';

/** Plans a json table with the one column `id`, as the SQL layer would. */
export function planTable(factory, rawOptions, more = {}) {
  expect(unknownOptionKeys(rawOptions, factory.options)).toEqual([]);
  const rowType = types.row({ id: types.int });
  const context = { rowType, options: parseOptions(jsonFormatFactory.options, {}) };
  const format = { changelog: 'append', createDecoder: () => jsonFormatFactory.createDecoder(context) };
  const logger = recordingLogger();
  const options = parseOptions(factory.options, rawOptions);
  const planned = factory.plan({
    name: 't',
    rowType,
    options,
    rawOptions,
    format,
    metadata: [],
    logger,
    ...more,
  });
  const create = (subtask = { index: 0, count: 1 }) =>
    planned.create({ subtask, metrics: new Metrics(), logger });
  return { ...planned, create, warnings: logger.warnings };
}

/** Checks a factory against the keys and defaults that Flink documents. */
export function expectFlinkOptions(factory, documented) {
  const declared = Object.values(factory.options);
  for (const [key, { required, default: fallback }] of Object.entries(documented)) {
    const option = declared.find((candidate) => candidate.key === key);
    expect(option, key).toBeDefined();
    expect(option.beyondFlink, key).toBeUndefined();
    expect(option.required ?? false, key).toBe(required);
    if (!option.pattern)
      expect(option.default, key).toBe(fallback === null ? undefined : option.fromText(fallback));
  }
}
