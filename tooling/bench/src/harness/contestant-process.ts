import { RowPool } from '../rows.js';
import { serve } from './remote.js';
import { CPU, MEMORY, type Outcome, RATE, type Run, type Task } from './scenario.js';

const api = {
  async measure({ run, task }: { run: string; task: Task }): Promise<Outcome & { seconds: number }> {
    const [path, name = ''] = run.split('#');
    const work: Run = (await import(`../contestants/${path}.js`))[name];
    const startedAt = performance.now();
    const before = process.cpuUsage();
    const outcome: Outcome = (await work(task)) ?? {};
    const { user, system } = process.cpuUsage(before);
    const seconds = (performance.now() - startedAt) / 1000;
    const figures = {
      [CPU]: (user + system) / task.records,
      [RATE]: task.records / seconds,
      [MEMORY]: (process.resourceUsage().maxRSS * 1024) / 1e6,
      ...outcome.figures,
    };
    return { digest: outcome.digest, figures, seconds };
  },

  makeRows(rowBytes: number): void {
    RowPool.of(rowBytes);
  },
};

export type ContestantApi = typeof api;

serve(api);
