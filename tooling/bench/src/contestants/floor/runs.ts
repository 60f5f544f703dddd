import type { Run, Task } from '../../harness/scenario.js';
import { formatRow, type Row, RowPool, toPutRequest } from '../../rows.js';
import { OUTPUT } from '../../workload.js';
import { inParallel } from '../in-parallel.js';
import { Wire } from './wire.js';

// Each run moves as many bytes as the real work does, but sends one ready-made body over and over.

const PUT_RECORDS = 'Kinesis_20131202.PutRecords';
const PAGE_START = /"MillisBehindLatest":(\d+),"NextShardIterator":"(\d+)"/;
const KEPT_SHARE = 0.75;

function firstRows({ rowBytes }: Task, count: number): Row[] {
  const [rows = []] = RowPool.of(rowBytes).batches(count, count);
  return rows;
}

function putRecordsRequest(task: Task): object {
  const entry = (row: Row): object => ({
    Data: btoa(formatRow(row, task.format)),
    PartitionKey: String(row.user_id),
  });
  return { StreamName: OUTPUT, Records: firstRows(task, 500).map(entry) };
}

async function repeat(
  wire: Wire,
  target: string,
  request: object,
  calls: number,
  workers = 4,
): Promise<void> {
  const body = Buffer.from(JSON.stringify(request));
  await inParallel(Array(Math.round(calls)).keys(), workers, () => wire.call(target, body));
}

async function readAll(wire: Wire, { shards }: Task): Promise<void> {
  await inParallel(Array(shards).keys(), shards, async () => {
    for (let iterator = '0', lag = ''; lag !== '0'; ) {
      const start = await wire.call('Kinesis_20131202.GetRecords', `{"ShardIterator":"${iterator}"}`);
      const match = PAGE_START.exec(start);
      if (!match) throw new Error('A page does not start with its iterator');
      [, lag = '', iterator = ''] = match;
    }
  });
}

export const read: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  await readAll(wire, task);
};

export const kinesisWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  await repeat(wire, PUT_RECORDS, putRecordsRequest(task), task.records / 500);
};

export const kinesisAggregate: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const rows = firstRows(task, 500_000 / task.rowBytes);
  const Data = btoa(rows.map((row) => row.user_id + formatRow(row, task.format)).join(''));
  const request = { StreamName: OUTPUT, Records: [{ Data, PartitionKey: 'a' }] };
  await repeat(wire, PUT_RECORDS, request, task.records / rows.length);
};

export const firehoseWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const Records = firstRows(task, 500).map((row) => ({ Data: btoa(formatRow(row, task.format)) }));
  await repeat(
    wire,
    'Firehose_20150804.PutRecordBatch',
    { DeliveryStreamName: OUTPUT, Records },
    task.records / 500,
  );
};

export const dynamoDbWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'http/1.1');
  const request = { RequestItems: { [OUTPUT]: firstRows(task, 25).map(toPutRequest) } };
  await repeat(wire, 'DynamoDB_20120810.BatchWriteItem', request, task.records / 25, 16);
};

export const job: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const puts = (task.records * KEPT_SHARE) / 500;
  await Promise.all([readAll(wire, task), repeat(wire, PUT_RECORDS, putRecordsRequest(task), puts)]);
};
