import type { SinkSerializer } from '@millrace/async-sink-base';
import { AsyncSinkBuilder } from '@millrace/async-sink-base';
import { KinesisSink } from './kinesis-sink.js';
import type { KinesisSinkOptions, PartitionKeyGenerator } from './options.js';

export class KinesisStreamsSinkBuilder<T> extends AsyncSinkBuilder<T, KinesisSinkOptions<T>> {
  setStreamName(stream: string): this {
    return this.setOptions({ stream });
  }

  setStreamArn(streamArn: string): this {
    return this.setOptions({ streamArn });
  }

  setSerializationSchema(serialize: SinkSerializer<T>): this {
    return this.setOptions({ serialize });
  }

  setPartitionKeyGenerator(partitionKey: PartitionKeyGenerator<T>): this {
    return this.setOptions({ partitionKey });
  }

  /** Region, endpoint, credentials and HTTP settings, under Flink's keys such as `aws.region`. */
  setKinesisClientProperties(clientProperties: Readonly<Record<string, string>>): this {
    return this.setOptions({ clientProperties });
  }

  build(): KinesisSink<T> {
    return new KinesisSink(this.options as KinesisSinkOptions<T>);
  }
}

/** Flink's way to make a `KinesisSink`. */
export const KinesisStreamsSink = {
  builder: <T = unknown>(): KinesisStreamsSinkBuilder<T> => new KinesisStreamsSinkBuilder(),
};
