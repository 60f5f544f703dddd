import { causesOf } from '../errors/causes.js';
import { classifyError } from '../errors/classify.js';

/** As `ErrorClass`, with permanent errors parted into those of the data and those of everything else. */
export type PutVerdict = 'throttled' | 'transient' | 'refused' | 'fatal';

const BAD_DATA = /^(ValidationException|InvalidArgumentException)$/;
const NO_WAY_IN = /KMS|AccessDenied|NotAuthorized|ResourceNotFound/;

/** What a failed put calls for. */
export function verdictOfCall(error: unknown): PutVerdict {
  const errorClass = classifyError(error);
  if (errorClass !== 'permanent') return errorClass;
  const isBadData = causesOf(error).some(
    ({ name = '', $metadata }) => BAD_DATA.test(name) || $metadata?.httpStatusCode === 413,
  );
  return isBadData ? 'refused' : 'fatal';
}

/** What the `ErrorCode` of one entry calls for. The services ask for a retry, so an unknown code gets one. */
export function verdictOfEntry(code: string): PutVerdict {
  const verdict = verdictOfCall({ name: code });
  return verdict === 'fatal' && !NO_WAY_IN.test(code) ? 'transient' : verdict;
}
