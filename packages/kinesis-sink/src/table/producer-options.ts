import { type Logger, OptionError, option } from '@millrace/core';

type TextOptions = Readonly<Record<string, string>>;

const PREFIX = 'sink.producer.';
const RENAMED = new Map([
  ['record-max-buffered-time', 'sink.flush-buffer.timeout'],
  ['collection-max-size', 'sink.batch.max-size'],
  ['collection-max-count', 'sink.requests.max-inflight'],
  ['fail-on-error', 'sink.fail-on-error'],
]);

export const producerOption = option.family({
  key: `${PREFIX}*`,
  pattern: /^sink\.producer\./,
  text: "Settings of Flink's old KPL producer. Those with a successor set it, unless it is set too; the others cause a warning.",
});

/** The key and value that stand for one old setting, or why there is none. */
function successorOf(name: string, value: string, given: TextOptions): [string, string] | string | undefined {
  const renamed = RENAMED.get(name);
  if (renamed) return [renamed, value];
  if (name === 'kinesis-endpoint') {
    const port = given[`${PREFIX}kinesis-port`];
    return ['aws.endpoint', `https://${value}${port === undefined ? '' : `:${port}`}`];
  }
  if (name === 'kinesis-port') {
    return `${PREFIX}kinesis-endpoint` in given ? undefined : `it needs '${PREFIX}kinesis-endpoint'`;
  }
  if (name !== 'verify-certificate') return 'this sink does not use the KPL';
  if (!/^(true|false)$/i.test(value)) return 'it is neither true nor false';
  return ['aws.trust.all.certificates', String(value.toLowerCase() === 'false')];
}

/** Calls `read` with the old settings turned into today's. Its errors name the key that the user wrote. */
export function withProducerOptions<R>(
  given: TextOptions,
  logger: Logger,
  read: (options: TextOptions) => R,
): R {
  const options = { ...given };
  const origins = new Map<string, string>();
  for (const [key, value] of Object.entries(given)) {
    if (!key.startsWith(PREFIX)) continue;
    const successor = successorOf(key.slice(PREFIX.length), value, given);
    if (typeof successor === 'string') logger.warn(`Option '${key}' is ignored: ${successor}.`);
    if (!Array.isArray(successor)) continue;
    const [newKey, newValue] = successor;
    if (newKey in given) {
      logger.warn(`Option '${key}' is ignored: '${newKey}' is set.`);
      continue;
    }
    options[newKey] = newValue;
    origins.set(newKey, key);
    if (key === `${PREFIX}collection-max-count`) {
      logger.warn(
        `Option '${key}' sets '${newKey}', as in Flink. For entries in a request, set 'sink.batch.max-size'.`,
      );
    }
  }
  try {
    return read(options);
  } catch (cause) {
    const origin = cause instanceof OptionError && origins.get(cause.key);
    if (!origin) throw cause;
    throw new OptionError(origin, `${cause.message} It comes from '${origin}'.`, { cause });
  }
}
