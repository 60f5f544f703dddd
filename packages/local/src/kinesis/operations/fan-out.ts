import type { Operations } from '../../calls/service.js';
import { has, type Json, optionalInteger, structure, text } from '../../support/fields.js';
import { Quota } from '../../support/quota.js';
import { inUse, limitExceeded } from '../../support/service-error.js';
import type { Consumer, Seat } from '../consumers.js';
import { startPosition } from '../reading.js';
import type { Stream } from '../stream.js';
import { NAME, type Streams } from '../streams.js';
import { Subscription } from '../subscription.js';
import { TokenCodec } from '../token.js';
import { stopIfDryRun } from './common.js';

const CONSUMER_ARN = /^arn:aws.*:kinesis:.*:\d{12}:stream\/[^/]+\/consumer\/[^/]+:\d+$/;
const START_KEYS = { type: 'Type', sequenceNumber: 'SequenceNumber' };

const tokens = new TokenCodec<{ offset: number }>('NextToken', 'ExpiredNextTokenException');

function describe(consumer: Consumer): Json {
  return {
    ConsumerName: consumer.name,
    ConsumerARN: consumer.arn,
    ConsumerStatus: consumer.status,
    ConsumerCreationTimestamp: consumer.createdAt / 1000,
  };
}

export function fanOutOperations(streams: Streams): Operations {
  const { clock, settings } = streams.environment;

  /** The consumer that a request names, by its ARN or by its stream and name. */
  function addressed(input: Json): { stream: Stream; consumer: Consumer } {
    const arn = has(input, 'ConsumerARN') ? text(input, 'ConsumerARN', CONSUMER_ARN) : undefined;
    const stream = arn === undefined ? streams.addressed(input) : streams.get(arn);
    return { stream, consumer: stream.consumers.get(arn ?? text(input, 'ConsumerName', NAME)) };
  }

  function takeSeat(consumer: Consumer, shardId: string): Seat {
    const { subscribeCalls } = settings.rateLimits;
    const seat = consumer.seats.get(shardId) ?? {
      calls: new Quota(subscribeCalls),
      subscribedAt: Number.NEGATIVE_INFINITY,
      subscription: undefined,
    };
    consumer.seats.set(shardId, seat);
    if (!seat.calls.take()) throw limitExceeded(`Rate exceeded for consumer ${consumer.name} on ${shardId}.`);
    const guarded = seat.subscription?.open || subscribeCalls !== undefined;
    if (guarded && Math.abs(clock.now() - seat.subscribedAt) < settings.takeoverMs) {
      throw inUse(`Another active subscription exists for consumer ${consumer.name} on ${shardId}.`);
    }
    seat.subscribedAt = clock.now();
    return seat;
  }

  return {
    RegisterStreamConsumer(input) {
      const consumer = streams
        .serving(input)
        .consumers.register(text(input, 'ConsumerName', NAME), 'CREATING');
      const reply = { Consumer: describe(consumer) };
      clock.after(settings.transitionMs, () => {
        if (consumer.status === 'CREATING') consumer.status = 'ACTIVE';
      });
      return reply;
    },

    DeregisterStreamConsumer(input) {
      const { stream, consumer } = addressed(input);
      consumer.status = 'DELETING';
      clock.after(settings.transitionMs, () => stream.consumers.delete(consumer));
      return {};
    },

    DescribeStreamConsumer(input) {
      const { stream, consumer } = addressed(input);
      return { ConsumerDescription: { ...describe(consumer), StreamARN: stream.arn } };
    },

    ListStreamConsumers(input) {
      const consumers = streams.addressed(input).consumers.all();
      const start = has(input, 'NextToken') ? tokens.decode(input, clock.now()).offset : 0;
      const end = start + (optionalInteger(input, 'MaxResults', 1, 10_000) ?? 100);
      return {
        Consumers: consumers.slice(start, end).map(describe),
        NextToken: end < consumers.length ? tokens.encode({ offset: end }, clock.now()) : undefined,
      };
    },

    SubscribeToShard(input, context) {
      const { stream, consumer } = addressed({ ConsumerARN: text(input, 'ConsumerARN') });
      if (consumer.status !== 'ACTIVE')
        throw inUse(`Consumer ${consumer.name} is ${consumer.status}, not ACTIVE.`);
      const shard = stream.shard(text(input, 'ShardId', NAME));
      const position = startPosition(stream, shard, structure(input, 'StartingPosition'), START_KEYS);
      stopIfDryRun(input);
      const seat = takeSeat(consumer, shard.id);
      return (exchange) => {
        seat.subscription?.fail('ResourceInUseException', 'Another subscription has taken over.');
        const request = { stream, shard, consumerName: consumer.name, position, context };
        seat.subscription = new Subscription(request, exchange);
      };
    },
  };
}
