import Papa from 'papaparse';
import type { Run } from '../../harness/scenario.js';
import { rowOfFields } from '../../rows.js';
import { BATCH_RECORDS } from '../../scenarios/decode.js';
import { Tally } from '../../tally.js';
import { batchOfTexts } from './batch.js';

// The peers start from strings, so they are spared the UTF-8 decoding that Millrace pays for.

/** With these given, papaparse has nothing to guess. */
const CSV = { delimiter: ',', newline: '\n' } as const;

function decoding(prepare: (texts: string[]) => (tally: Tally) => void): Run {
  return async (task) => {
    const decodeBatch = prepare(batchOfTexts(task));
    const digest = new Tally();
    while (digest.count < task.records) {
      decodeBatch(digest);
      task.advance(BATCH_RECORDS);
    }
    return { digest };
  };
}

export const jsonParse = decoding((texts) => (tally) => {
  for (const text of texts) tally.glance(JSON.parse(text));
});

export const papaparseEach = decoding((texts) => (tally) => {
  for (const text of texts) tally.glance(rowOfFields(Papa.parse<string[]>(text, CSV).data[0] as string[]));
});

/** papaparse at its best: a whole batch as one text. */
export const papaparseJoined = decoding((texts) => {
  const joined = texts.join('\n');
  return (tally) => {
    for (const fields of Papa.parse<string[]>(joined, CSV).data) tally.glance(rowOfFields(fields));
  };
});
