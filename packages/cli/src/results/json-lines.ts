import { ByteWriter, type Row, type RowType } from '@millrace/core';
import { jsonResultEncoder } from '@millrace/formats/table';
import type { Renderer } from './printer.js';

/** One JSON object a row. An updating result wraps each with its change kind. */
export function jsonLines(rowType: RowType, updating: boolean): Renderer {
  const encoder = jsonResultEncoder(rowType);
  return {
    rows({ records, kinds }): Uint8Array {
      // A new buffer each time, because a pipe may still hold the last.
      const out = new ByteWriter();
      for (let index = 0; index < records.length; index++) {
        if (updating) out.text(`{"op":"${kinds?.[index] ?? '+I'}","row":`);
        encoder.encode(records[index] as Row, out);
        out.text(updating ? '}\n' : '\n');
      }
      return out.view();
    },
    end: () => '',
  };
}
