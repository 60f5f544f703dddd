import { jsonProtocol, type Operation, type Service } from '../calls/service.js';
import { Quota } from '../support/quota.js';
import { limitExceeded } from '../support/service-error.js';
import { fanOutOperations } from './operations/fan-out.js';
import { listShards } from './operations/list-shards.js';
import { changeOperations, describeOperations } from './operations/manage.js';
import { pollOperations, shardOfCall } from './operations/poll.js';
import { writeOperations } from './operations/write.js';
import type { Streams } from './streams.js';

/** Calls per second. AWS counts some of these per stream; here each counts per account. */
const CONTROL_RATES: Readonly<Record<string, number>> = {
  DeregisterStreamConsumer: 5,
  DescribeStream: 10,
  DescribeStreamConsumer: 20,
  DescribeStreamSummary: 20,
  ListShards: 1000,
  ListStreamConsumers: 5,
  ListStreams: 5,
  RegisterStreamConsumer: 5,
};

export function kinesisService(streams: Streams): Service {
  const operations: Record<string, Operation> = {
    ...writeOperations(streams),
    ...pollOperations(streams),
    ...fanOutOperations(streams),
    ...describeOperations(streams),
    ...changeOperations(streams),
    ListShards: listShards(streams),
  };
  if (streams.environment.settings.rateLimits.controlCalls) {
    for (const [name, perSecond] of Object.entries(CONTROL_RATES)) {
      operations[name] = limited(operations[name] as Operation, new Quota(perSecond));
    }
  }
  return { name: 'kinesis', protocol: jsonProtocol('1.1'), operations, shardOf: shardOfCall };
}

function limited(operation: Operation, quota: Quota): Operation {
  return (input, context) => {
    if (!quota.take()) throw limitExceeded(`Rate exceeded for ${context.call.operation}.`);
    return operation(input, context);
  };
}
