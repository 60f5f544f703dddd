import { firehoseSinkFactory } from '@millrace/firehose-sink/table';
import { sqlHandler } from '@millrace/lambda/sql';

// The character set needs a library that loads on first use, which a bundle must hold too.
export const handler = sqlHandler({
  reportBatchItemFailures: true,
  factories: [firehoseSinkFactory],
  sql: `
    CREATE TABLE clicks (line STRING) WITH (
      'connector' = 'kinesis', 'stream.arn' = 'arn:aws:kinesis:us-east-1:000000000000:stream/clicks',
      'aws.region' = 'us-east-1', 'format' = 'raw', 'raw.charset' = 'Shift_JIS');
    CREATE TABLE archive (id INT) WITH (
      'connector' = 'firehose', 'delivery-stream' = 'archive', 'aws.region' = 'us-east-1',
      'format' = 'json', 'sink.retry.max-attempts' = '1');
    INSERT INTO archive SELECT CAST(JSON_VALUE(line, '$.id') AS INT) FROM clicks;`,
});
