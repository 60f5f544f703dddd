import { type DataType, types } from '@millrace/core';
import { UTC } from '@millrace/core/values';
import { type FunctionDefinition, type FunctionTable, volatile } from '../call/define.js';
import { prepared } from '../call/signature.js';
import { millisWriter } from '../values/calendar.js';

/** Reads the clock for each row, as Flink does in streaming mode. */
function clock(type: DataType): FunctionDefinition {
  const write = millisWriter(type);
  return volatile(
    prepared([], types.notNull(type), (site) => {
      const { now } = site;
      const zone = type.kind === 'TIMESTAMP_LTZ' ? UTC : site.zone;
      return () => write(zone.toLocal(now()), 0);
    }),
  );
}

const instant = clock(types.timestampLtz(3));

/** These are written without parentheses. */
export const CLOCK_WORDS: FunctionTable = {
  CURRENT_TIMESTAMP: instant,
  CURRENT_DATE: clock(types.date),
  CURRENT_TIME: clock(types.time()),
  LOCALTIME: clock(types.time()),
  LOCALTIMESTAMP: clock(types.timestamp(3)),
};

export const CLOCK_FUNCTIONS: FunctionTable = {
  ...CLOCK_WORDS,
  NOW: instant,
  CURRENT_ROW_TIMESTAMP: instant,
  PROCTIME: instant,
};
