/** CREATE TABLE, from its parts. `rest` goes between the columns and WITH. */
export function table(name, columns, options, rest = '') {
  const pairs = Object.entries(options).map(([key, value]) => `  '${key}' = '${value}'`);
  return `CREATE TABLE ${name} (${columns}) ${rest} WITH (\n${pairs.join(',\n')}\n);\n`;
}

/** The options of a json table on a stream. The endpoint comes from the environment. */
export const kinesis = (stream, more = {}) => ({
  connector: 'kinesis',
  'stream.arn': `arn:aws:kinesis:us-east-1:000000000000:stream/${stream}`,
  'aws.region': 'us-east-1',
  'source.init.position': 'TRIM_HORIZON',
  format: 'json',
  ...more,
});

/** Records `{"n":from}` and on. */
export const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => JSON.stringify({ n: from + index }));
