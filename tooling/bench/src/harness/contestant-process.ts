import { RowPool } from '../rows.js';
import { figuresBetween, Meter, readingOf } from './meter.js';
import { serve } from './remote.js';
import { MEMORY, type Outcome, type Run, type Task } from './scenario.js';

interface Order {
  readonly run: string;
  readonly task: Omit<Task, 'advance'>;
  readonly cold: boolean;
}

const api = {
  async measure({ run, task, cold }: Order): Promise<Outcome & { seconds: number }> {
    const [path, name = ''] = run.split('#');
    const work: Run = (await import(`../contestants/${path}.js`))[name];
    const meter = new Meter(task.records);
    const start = readingOf(0);
    const outcome: Outcome = (await work({ ...task, advance: (records) => meter.advance(records) })) ?? {};
    const end = readingOf(task.records);
    const figures = {
      ...figuresBetween(start, end),
      ...(!cold && meter.figures()),
      [MEMORY]: (process.resourceUsage().maxRSS * 1024) / 1e6,
      ...outcome.figures,
    };
    return { digest: outcome.digest, figures, seconds: end.seconds - start.seconds };
  },

  makeRows(rowBytes: number): void {
    RowPool.of(rowBytes);
  },
};

export type ContestantApi = typeof api;

serve(api);
