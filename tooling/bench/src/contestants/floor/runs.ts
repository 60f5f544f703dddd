import type { Run, Task } from '../../harness/scenario.js';
import { formatRow, KEPT_SHARE, type Row, RowPool, toPutRequest } from '../../rows.js';
import { OUTPUT } from '../../workload.js';
import { inParallel } from '../in-parallel.js';
import { Wire } from './wire.js';

// Each run moves as many bytes as the real work does, but sends one ready-made body over and over.

const PUT_RECORDS = 'Kinesis_20131202.PutRecords';
const PAGE_START = /"MillisBehindLatest":(\d+),"NextShardIterator":"(\d+)"/;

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

/** One body, and how many of the task's records each sending of it stands for. */
interface Call {
  readonly target: string;
  readonly request: object;
  readonly records: number;
}

async function repeat(
  wire: Wire,
  task: Task,
  { target, request, records }: Call,
  workers = 4,
): Promise<void> {
  const body = Buffer.from(JSON.stringify(request));
  await inParallel(Array(Math.round(task.records / records)).keys(), workers, async () => {
    await wire.call(target, body);
    task.advance(records);
  });
}

async function readAll(wire: Wire, shards: number, onPage: (records: number) => unknown): Promise<void> {
  await inParallel(Array(shards).keys(), shards, async () => {
    for (let position = 0, lag = ''; lag !== '0'; ) {
      const start = await wire.call('Kinesis_20131202.GetRecords', `{"ShardIterator":"${position}"}`);
      const match = PAGE_START.exec(start);
      if (!match) throw new Error('A page does not start with its iterator');
      await onPage(Number(match[2]) - position);
      [lag, position] = [match[1] as string, Number(match[2])];
    }
  });
}

export const read: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  await readAll(wire, task.shards, task.advance);
};

export const kinesisWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  await repeat(wire, task, { target: PUT_RECORDS, request: putRecordsRequest(task), records: 500 });
};

export const kinesisAggregate: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const rows = firstRows(task, 500_000 / task.rowBytes);
  const Data = btoa(rows.map((row) => row.user_id + formatRow(row, task.format)).join(''));
  const request = { StreamName: OUTPUT, Records: [{ Data, PartitionKey: 'a' }] };
  await repeat(wire, task, { target: PUT_RECORDS, request, records: rows.length });
};

export const firehoseWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const Records = firstRows(task, 500).map((row) => ({ Data: btoa(formatRow(row, task.format)) }));
  const request = { DeliveryStreamName: OUTPUT, Records };
  await repeat(wire, task, { target: 'Firehose_20150804.PutRecordBatch', request, records: 500 });
};

export const dynamoDbWrite: Run = async (task) => {
  using wire = new Wire(task.config, 'http/1.1');
  const request = { RequestItems: { [OUTPUT]: firstRows(task, 25).map(toPutRequest) } };
  await repeat(wire, task, { target: 'DynamoDB_20120810.BatchWriteItem', request, records: 25 }, 16);
};

export const job: Run = async (task) => {
  using wire = new Wire(task.config, 'h2');
  const body = Buffer.from(JSON.stringify(putRecordsRequest(task)));
  await readAll(wire, task.shards, async (records) => {
    for (let kept = records * KEPT_SHARE; kept > 0; kept -= 500) {
      await wire.call(PUT_RECORDS, body);
      task.advance(500 / KEPT_SHARE);
    }
  });
};
