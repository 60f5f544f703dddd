export type { BatchResponse, KinesisEvent, KinesisHandler, LambdaContext } from './contract.js';
export { BatchFailedError } from './errors.js';
export { type KinesisHandlerOptions, kinesisHandler } from './kinesis-handler.js';
export { type HandlerOptions, handlerOptions } from './options.js';
