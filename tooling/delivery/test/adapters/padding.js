/** Text of exactly so many bytes, most of them in three-byte characters. */
export const paddingOf = (bytes) => '€'.repeat(Math.floor(bytes / 3)) + 'x'.repeat(bytes % 3);

export const toText = ({ id, padding = '' }) => `${id} ${padding}`;
export const idInText = (text) => text.slice(0, text.indexOf(' '));
export const idsInRecords = (call) => call.input.Records.map(({ Data }) => idInText(atob(Data)));
