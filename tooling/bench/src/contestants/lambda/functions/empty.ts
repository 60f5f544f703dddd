import type { KinesisHandler } from '@millrace/lambda';

export const handler: KinesisHandler = async () => ({ batchItemFailures: [] });
