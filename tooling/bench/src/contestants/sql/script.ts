import type { Task } from '../../harness/scenario.js';
import { FIRST_KEPT_CATEGORY } from '../../rows.js';
import { type ClientConfig, INPUT_STREAM, OUTPUT, streamArn } from '../../workload.js';

/** The table options that lead to the server. */
export function connectionOptions({ region, endpoint, credentials }: ClientConfig): string {
  return `
      'aws.region' = '${region}',
      'aws.endpoint' = '${endpoint}',
      'aws.credentials.provider' = 'BASIC',
      'aws.credentials.basic.accesskeyid' = '${credentials.accessKeyId}',
      'aws.credentials.basic.secretkey' = '${credentials.secretAccessKey}'`;
}

/** The job as a Flink SQL script. */
export function jobScript({ config, format }: Task): string {
  const columns = 'user_id BIGINT, item_id BIGINT, category_id BIGINT, behavior STRING, ts TIMESTAMP(3)';
  const options = (stream: string): string => `
      'connector' = 'kinesis',
      'stream.arn' = '${streamArn(stream)}',
      'format' = '${format}', ${connectionOptions(config)}`;
  return `
    CREATE TABLE all_rows (${columns}) WITH (${options(INPUT_STREAM)}, 'source.init.position' = 'TRIM_HORIZON');
    CREATE TABLE kept_rows (${columns}) PARTITIONED BY (user_id) WITH (${options(OUTPUT)});
    INSERT INTO kept_rows SELECT * FROM all_rows WHERE category_id >= ${FIRST_KEPT_CATEGORY};`;
}
