import { type Option, option } from '@millrace/core';

export type TextOptions = {
  readonly ignoreParseErrors: Option<boolean>;
  readonly charset: Option<string>;
  readonly datePattern: Option<string | undefined>;
  readonly timePattern: Option<string | undefined>;
  readonly timestampPattern: Option<string | undefined>;
};

/** The options that csv, json and debezium-json share. */
export function textOptions(format: string): TextOptions {
  const pattern = (kind: string, example: string): Option<string | undefined> =>
    option.string({
      key: `${format}.${kind}-format.pattern`,
      beyondFlink: 'results',
      text: `A Java pattern, such as \`${example}\`, to try first when reading a ${kind}. Writing does not use it.`,
    });
  return {
    ignoreParseErrors: option.boolean({
      key: `${format}.ignore-parse-errors`,
      default: false,
      text: 'Reads a bad field as NULL and skips a bad row, instead of failing. Both are counted and logged.',
    }),
    charset: option.string({
      key: `${format}.charset`,
      default: 'UTF-8',
      beyondFlink: 'results',
      text: 'The character set to write, and to read where no byte-order mark names another.',
    }),
    datePattern: pattern('date', 'dd.MM.yyyy'),
    timePattern: pattern('time', 'h:mm a'),
    timestampPattern: pattern('timestamp', 'yyyy/MM/dd HH:mm'),
  };
}
