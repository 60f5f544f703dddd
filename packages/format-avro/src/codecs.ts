import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import { MAX_FILE_RECORD_BYTES } from '@millrace/core';
import snappy from 'snappyjs';

/** Compresses the blocks of a container file. A block may unpack to the size of the longest record. */
export interface Codec {
  pack(block: Buffer): Buffer;
  unpack(block: Buffer): Buffer;
}

const CHECKSUM_SIZE = 4;

export const CODECS: ReadonlyMap<string, Codec> = new Map<string, Codec>([
  ['null', { pack: (block) => block, unpack: (block) => block }],
  [
    'deflate',
    {
      pack: (block) => deflateRawSync(block),
      unpack: (block) => inflateRawSync(block, { maxOutputLength: MAX_FILE_RECORD_BYTES }),
    },
  ],
  [
    'snappy',
    {
      pack(block): Buffer {
        const checksum = Buffer.alloc(CHECKSUM_SIZE);
        checksum.writeUInt32BE(crc32(block));
        return Buffer.concat([snappy.compress(block), checksum]);
      },
      unpack(block): Buffer {
        const bytes = snappy.uncompress(block.subarray(0, -CHECKSUM_SIZE), MAX_FILE_RECORD_BYTES);
        if (crc32(bytes) !== block.readUInt32BE(block.length - CHECKSUM_SIZE))
          throw new Error('wrong checksum');
        return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      },
    },
  ],
]);
