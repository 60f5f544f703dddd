import { errorMatcher } from '@millrace/aws-base';
import { OptionError } from '@millrace/core';

export const RECOVERABLE_KEY = 'shard.consumer.error.recoverable[0].exception';

/** Whether an error, or one of its causes, is among those named. */
export function recoverableMatcher(names: readonly string[] = []): (error: unknown) => boolean {
  if (!Array.isArray(names)) {
    throw new OptionError('recoverableErrors', "Option 'recoverableErrors' must be a list of error names.");
  }
  const matchers = names.map((name: string, index) => {
    const matcher = typeof name === 'string' && name !== '' && errorMatcher(name);
    if (matcher) return matcher;
    const key = RECOVERABLE_KEY.replace('0', String(index));
    throw new OptionError(
      key,
      `Option '${key}' is '${name}', which is no known Java exception. Give an error's name or code instead, such as 'AccessDeniedException' or 'ENOTFOUND'.`,
    );
  });
  return (error) => matchers.some((matches) => matches(error));
}
