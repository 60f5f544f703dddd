import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { STEADY_PART } from '../../harness/meter.js';
import type { Task } from '../../harness/scenario.js';
import { KEPT_SHARE } from '../../rows.js';
import { AWAIT_WRITTEN } from '../../workload.js';

/** Waits until the server has been sent at least `count` records, and gives how many it has. */
export function awaitWritten(endpoint: string, count: number): Promise<number> {
  return new Promise((resolve, reject) => {
    const options = { method: 'POST', headers: { 'x-amz-target': AWAIT_WRITTEN } };
    request(endpoint, options, (reply) => resolve(text(reply).then(Number)))
      .on('error', reject)
      .end(String(count));
  });
}

/** Reports a job's progress as the server sees it, since a SQL job does not tell. */
export async function followOutput({ config, records, advance }: Task): Promise<void> {
  let reported = 0;
  for (const share of [STEADY_PART.from, STEADY_PART.to]) {
    const read = (await awaitWritten(config.endpoint, records * share * KEPT_SHARE)) / KEPT_SHARE;
    advance(read - reported);
    reported = read;
  }
}
