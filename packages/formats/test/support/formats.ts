import { BatchBuilder, ByteWriter, Metrics, Payloads, parseOptions, types } from '@millrace/core';

/** One format bound to a schema and to options as a WITH clause gives them, without the format's prefix. */
export function bind(factory, columns, given = {}, used = undefined) {
  const text = Object.entries(given).map(([key, value]) => [`${factory.identifier}.${key}`, String(value)]);
  const warnings = [];
  const metrics = new Metrics();
  const context = {
    rowType: columns.kind === 'ROW' ? columns : types.row(columns),
    options: parseOptions(factory.options, Object.fromEntries(text)),
    logger: { warn: (message) => warnings.push(message) },
    metrics,
    used,
  };
  const decode = (...payloads) => {
    const decoder = factory.createDecoder(context);
    // Neighbours that would continue a number or close a string show any read past a payload's end.
    const batch = Payloads.of(payloads.flatMap((payload) => [payload, '7"}]\n']));
    const out = new BatchBuilder();
    for (let index = 0; index < batch.count; index += 2) decoder.decode(batch, index, out);
    // The owner of the buffer may reuse it.
    batch.bytes.fill(0);
    return out;
  };
  const encode = (row, kind) => {
    const out = new ByteWriter(1);
    factory.createEncoder(context).encode(row, out, kind);
    return out.view();
  };
  return {
    warnings,
    metrics,
    decode,
    encode,
    read: (...payloads) => decode(...payloads).records,
    write: (row, kind) => encode(row, kind).toString(),
    async readFile(content, chunkSize = 65_536) {
      const bytes = Buffer.from(content);
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
      }
      const rows = [];
      for await (const batch of factory.createFileDecoder(context)(chunks())) rows.push(...batch.records);
      return rows;
    },
    writeFile(rows) {
      const encoder = factory.createFileEncoder(context);
      const out = new ByteWriter(1);
      encoder.begin?.(out);
      for (const row of rows) encoder.encode(row, out);
      encoder.end?.(out);
      return out.view();
    },
  };
}

/** What a read gives, or its error's message. Any error but a DecodeError is a crash, and is thrown. */
export async function outcome(read) {
  try {
    return await read();
  } catch (error) {
    if (error.code !== 'DECODE_FAILED') throw error;
    return error.message;
  }
}
