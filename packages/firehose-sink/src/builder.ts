import type { SinkSerializer } from '@millrace/async-sink-base';
import { AsyncSinkBuilder } from '@millrace/async-sink-base';
import { FirehoseSink } from './firehose-sink.js';
import type { FirehoseSinkOptions } from './options.js';

export class KinesisFirehoseSinkBuilder<T> extends AsyncSinkBuilder<T, FirehoseSinkOptions<T>> {
  setDeliveryStreamName(deliveryStream: string): this {
    return this.setOptions({ deliveryStream });
  }

  setSerializationSchema(serialize: SinkSerializer<T>): this {
    return this.setOptions({ serialize });
  }

  /** Region, endpoint, credentials and HTTP settings, under Flink's keys such as `aws.region`. */
  setFirehoseClientProperties(clientProperties: Readonly<Record<string, string>>): this {
    return this.setOptions({ clientProperties });
  }

  build(): FirehoseSink<T> {
    return new FirehoseSink(this.options as FirehoseSinkOptions<T>);
  }
}

/** Flink's way to make a `FirehoseSink`. */
export const KinesisFirehoseSink = {
  builder: <T = unknown>(): KinesisFirehoseSinkBuilder<T> => new KinesisFirehoseSinkBuilder(),
};
