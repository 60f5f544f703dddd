import { type ClientConfig, INPUT_STREAM, OUTPUT, streamArn } from '../../workload.js';
import { connectionOptions } from '../sql/script.js';

/** DynamoDB gets one record in this many, because its emulator is slow. */
export const ITEM_EVERY = 20;

/** The calls have a short deadline, since some are never answered. */
export function soakScript(config: ClientConfig): string {
  const table = (name: string, options: string): string =>
    `CREATE TABLE ${name} (id BIGINT, text STRING) WITH (
       ${options}, ${connectionOptions(config)}, 'sink.http-client.read-timeout' = '2000');`;
  const stream = (name: string): string =>
    `'connector' = 'kinesis', 'format' = 'json', 'stream.arn' = '${streamArn(name)}'`;
  return `
    SET 'execution.checkpointing.interval' = '5 s';
    ${table('events', `${stream(INPUT_STREAM)}, 'source.init.position' = 'TRIM_HORIZON'`)}
    ${table('copies', stream(OUTPUT))}
    ${table('archive', `'connector' = 'firehose', 'format' = 'json', 'delivery-stream' = '${OUTPUT}'`)}
    ${table('items', `'connector' = 'dynamodb', 'table-name' = '${OUTPUT}'`)}
    EXECUTE STATEMENT SET BEGIN
      INSERT INTO copies SELECT * FROM events;
      INSERT INTO archive SELECT * FROM events;
      INSERT INTO items SELECT * FROM events WHERE MOD(id, ${ITEM_EVERY}) = 0;
    END;`;
}
