import type { ShardAssigner } from '@millrace/kinesis-source';
import { functionOption, uniformAssigner } from '@millrace/kinesis-source/engine';
import { pollingOptions } from './options/legacy-options.js';

/** Java's `String.hashCode`. */
function javaHash(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

// Flink's formulas, with its 32-bit wrap-around, so that a shard falls to the same subtask on both.
const BUILT_IN: Readonly<Record<string, ShardAssigner>> = {
  default: ({ stream, shardId }) => (Math.imul(37, 37 * 17 + javaHash(stream)) + javaHash(shardId)) | 0,
  uniform: (shard, subtaskCount) => (uniformAssigner(shard, subtaskCount) + javaHash(shard.stream)) | 0,
};

export function legacyAssigner(given: ShardAssigner | string): () => Promise<ShardAssigner> {
  return functionOption(pollingOptions.shardAssigner.key, given, BUILT_IN);
}
