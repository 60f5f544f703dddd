import { firehoseSinkFactory } from '@millrace/firehose-sink/table';
import { kinesisLegacySinkFactory, kinesisSinkFactory } from '@millrace/kinesis-sink/table';
import { expect, test } from 'vitest';
// From Flink's documentation: each key with its default, null for none, or "required".
import documented from './fixtures/spec-options.json' with { type: 'json' };

test.each([kinesisSinkFactory, kinesisLegacySinkFactory, firehoseSinkFactory])(
  "the $identifier sink declares Flink's options with Flink's defaults",
  ({ identifier, options }) => {
    const defaultOf = (declared) => {
      if (declared.required) return 'required';
      return declared.default === undefined || declared.pattern ? null : String(declared.default);
    };
    const declared = Object.values(options).flatMap((option) =>
      [option.key, ...(option.aliases ?? [])].map((key) => [key, defaultOf(option)]),
    );
    expect(Object.fromEntries(declared)).toMatchObject(documented[identifier]);
    const added = Object.values(options).filter(
      ({ key }) => key.startsWith('sink.') && !(key in documented[identifier]),
    );
    expect(added.filter(({ beyondFlink }) => !beyondFlink)).toEqual([]);
  },
);
