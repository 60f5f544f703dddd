import { kinesisSinkFactory } from '@millrace/kinesis-sink/table';
import { sqlHandler } from '@millrace/lambda/sql';
import { jobScript } from '../../sql/script.js';
import { task } from '../task.js';

export const handler = sqlHandler({ sql: jobScript(task), factories: [kinesisSinkFactory] });
