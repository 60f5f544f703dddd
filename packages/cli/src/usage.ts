import { ValidationError } from '@millrace/core';

/** The call is wrong. */
export class UsageError extends ValidationError {
  constructor(message: string, options?: ErrorOptions) {
    super('INVALID_CALL', message, options);
  }
}

/** Imports a package that users add only if they need it. */
export async function importOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new UsageError(`${purpose} needs the package ${name}. Add it to your dependencies.`, { cause });
  }
}
