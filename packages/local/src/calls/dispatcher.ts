import type { Exchange } from '../http/exchange.js';
import type { Authenticator } from '../sts/authenticator.js';
import type { Clock } from '../support/clock.js';
import { type Json, text } from '../support/fields.js';
import { ServiceError } from '../support/service-error.js';
import { CallContext } from './call-context.js';
import type { Call, CallLog } from './call-log.js';
import type { Fault } from './fault.js';
import { type ActiveFault, FaultList } from './fault-list.js';
import { Responder } from './responder.js';
import type { Operation, Service, StreamedReply } from './service.js';

export type Services = Readonly<Record<Call['service'], Service>>;

/** DynamoDB's limit, and above the largest valid call of the other services. */
const MAX_BODY_BYTES = 16 * 1024 * 1024;

const SERVICE_BY_TARGET = new Map<string, Call['service']>([
  ['Kinesis_20131202', 'kinesis'],
  ['Firehose_20150804', 'firehose'],
  ['DynamoDB_20120810', 'dynamodb'],
]);

/** What is cut in place of the answer to a call that never ran. */
const STAND_IN_REPLY: Json = { Records: [], MillisBehindLatest: 0 };

/** Takes each request through routing, authentication and faults to its operation, and answers it. */
export class Dispatcher {
  readonly faults: FaultList;
  readonly #services: Services;
  readonly #authenticator: Authenticator;
  readonly #log: CallLog;
  readonly #clock: Clock;

  constructor(services: Services, authenticator: Authenticator, log: CallLog, clock: Clock) {
    this.#services = services;
    this.#authenticator = authenticator;
    this.#log = log;
    this.#clock = clock;
    this.faults = new FaultList(clock, (name) =>
      Object.values(services).some((service) => Object.hasOwn(service.operations, name)),
    );
  }

  serve(exchange: Exchange): void {
    const { counters } = this.#log;
    counters.maxInFlight = Math.max(counters.maxInFlight, ++counters.inFlight);
    exchange.onClose(() => counters.inFlight--);
    exchange.readBody(MAX_BODY_BYTES, (body) => void this.#answer(exchange, body));
  }

  async #answer(exchange: Exchange, body: Buffer | undefined): Promise<void> {
    const service = this.#route(exchange);
    const responder = new Responder(exchange, service ?? this.#services.kinesis, this.#clock);
    let call: Call | undefined;
    try {
      if (!service) throw unknownOperation('The request is not a call to Kinesis, Firehose, DynamoDB or STS');
      if (!body) throw new ServiceError('RequestEntityTooLarge', `The body is above ${MAX_BODY_BYTES} bytes`);
      call = this.#parse(service, exchange, body);
      this.#log.add(call);
      this.#authenticator.authenticate(call, exchange, body);
      await this.#run(service, call, exchange, responder);
    } catch (cause) {
      const error =
        cause instanceof ServiceError ? cause : new ServiceError('InternalFailure', String(cause));
      if (call) call.error = error.name;
      this.#log.countFailedCall(error.name);
      responder.send(error.status, (service ?? this.#services.kinesis).protocol.error(error));
    }
  }

  #route({ headers }: Exchange): Service | undefined {
    if (headers['content-type']?.startsWith('application/x-www-form-urlencoded')) return this.#services.sts;
    const name = SERVICE_BY_TARGET.get(String(headers['x-amz-target']).split('.')[0] as string);
    return name && this.#services[name];
  }

  #parse(service: Service, exchange: Exchange, body: Buffer): Call {
    const { headers, protocol, connection } = exchange;
    const input = service.protocol.parse(body);
    const operation =
      service.name === 'sts' ? text(input, 'Action') : (String(headers['x-amz-target']).split('.')[1] ?? '');
    if (!Object.hasOwn(service.operations, operation)) {
      throw unknownOperation(`The local ${service.name} service has no operation '${operation}'`);
    }
    return {
      service: service.name,
      operation,
      input,
      headers,
      bytes: body.length,
      time: this.#clock.now(),
      protocol,
      connection: connection.id,
      shardId: service.shardOf?.(input),
    };
  }

  async #run(service: Service, call: Call, exchange: Exchange, responder: Responder): Promise<void> {
    const faults = this.faults.claim(call);
    const fault = faults.find((active) => active.decides)?.fault ?? {};
    if (fault.goaway) exchange.connection.goaway();

    let reply: Json | StreamedReply = STAND_IN_REPLY;
    await strike(faults.filter((active) => !active.fault.after));
    try {
      if (fault.after || !(fault.fail || fault.cut)) {
        const operation = service.operations[call.operation] as Operation;
        reply = await operation(call.input, new CallContext(call, fault, this.#log));
      }
    } finally {
      await strike(faults.filter((active) => active.fault.after));
    }

    if (fault.fail) throw injectedError(fault.fail);
    if (typeof reply === 'function') {
      if (fault.cut) responder.cut(fault.cut, JSON.stringify(STAND_IN_REPLY));
      else responder.stream(reply);
      return;
    }
    const body = service.protocol.reply(call.operation, fault.rewrite?.(reply, call) ?? reply);
    if (fault.cut) responder.cut(fault.cut, body);
    else responder.send(200, body);
  }
}

async function strike(faults: readonly ActiveFault[]): Promise<void> {
  for (const fault of faults) await fault.strike();
}

function injectedError(fail: NonNullable<Fault['fail']>): ServiceError {
  const { name, message = 'Injected fault', status } = typeof fail === 'string' ? { name: fail } : fail;
  return new ServiceError(name, message, status);
}

function unknownOperation(message: string): ServiceError {
  return new ServiceError('UnknownOperationException', message);
}
