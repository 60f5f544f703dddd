import { firehoseSinkFactory } from '@millrace/firehose-sink/table';
import { sqlHandler } from '@millrace/lambda/sql';
import type { KinesisStreamHandler } from 'aws-lambda';
import sql from './job.sql';

export const handler = sqlHandler({
  sql,
  factories: [firehoseSinkFactory],
  // Only because the mapping has FunctionResponseTypes: [ReportBatchItemFailures].
  reportBatchItemFailures: true,
}) satisfies KinesisStreamHandler;
