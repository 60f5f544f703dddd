import { table } from './memory.js';

// fixtures/state-v1 is the checkpoint location of this job after `before`. It holds every kind of state.

const retracting = { changelog: 'retract' };

export const script = `
  ${table('t', "k STRING, n INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts - INTERVAL '5' SECOND")}
  ${table('changes', 'id INT PRIMARY KEY NOT ENFORCED, n INT', { changelog: 'upsert' })}
  ${table('totals', 'k STRING, c BIGINT, d BIGINT, s DECIMAL(38, 1), a INT, hi INT, earliest INT', retracting)}
  ${table('revised', 'lo INT, latest INT', retracting)}
  ${table('windows', 'c BIGINT')}
  ${table('hops', 'c BIGINT')}
  ${table('firsts', 'n INT')}
  ${table('lasts', 'n INT', retracting)}
  ${table('limited', 'n INT')}
  ${table('shared', 'n INT PRIMARY KEY NOT ENFORCED, id INT', { changelog: 'upsert' })}
  EXECUTE STATEMENT SET BEGIN
    INSERT INTO totals SELECT k, COUNT(*), COUNT(DISTINCT n), SUM(n * 0.5), AVG(n), MAX(n), FIRST_VALUE(n) FROM t GROUP BY k;
    INSERT INTO revised SELECT MIN(n), LAST_VALUE(id) FROM changes;
    INSERT INTO windows SELECT COUNT(*) FROM t GROUP BY TUMBLE(ts, INTERVAL '10' SECOND);
    INSERT INTO hops SELECT COUNT(*) FROM t GROUP BY HOP(ts, INTERVAL '5' SECOND, INTERVAL '10' SECOND);
    INSERT INTO firsts SELECT n FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts) = 1;
    INSERT INTO lasts SELECT n FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) = 1;
    INSERT INTO limited SELECT n FROM t LIMIT 1 OFFSET 2;
    INSERT INTO limited VALUES (0);
    INSERT INTO shared SELECT n, id FROM changes;
  END`;

export function before(memory) {
  memory.add('t', ['a', 2, 1000], ['a', 8, 2000]);
  memory.change('changes', ['+I', 1, 5], ['+I', 2, 5]);
}

export function after(memory) {
  memory.add('t', ['a', 2, 20_000]);
  memory.change('changes', ['-D', 2, null]);
}

/** What each sink gets from `after`. */
export const resumed = {
  totals: [
    ['-U', 'a', 2, 2, 50n, 5, 8, 2],
    ['+U', 'a', 3, 2, 60n, 4, 8, 2],
  ],
  revised: [
    ['-U', 5, 2],
    ['+U', 5, 1],
  ],
  windows: [['+I', 2]],
  hops: [
    ['+I', 2],
    ['+I', 2],
  ],
  firsts: [['+I', 2]],
  lasts: [
    ['-U', 8],
    ['+U', 2],
  ],
  limited: [['+I', 2]],
  shared: [['+U', 5, 1]],
};
