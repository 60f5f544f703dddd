/** A function that gives whole numbers below its argument, the same ones for the same seed. */
export function seededRandom(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Splits a shard or merges two, keeping between two and six open. */
export function reshard(aws, stream, random) {
  const open = aws.kinesis
    .shards(stream)
    .filter((shard) => shard.open)
    .sort((a, b) => (a.startingHashKey < b.startingHashKey ? -1 : 1));
  if (open.length <= 2 + random(4)) {
    aws.kinesis.split(stream, open[random(open.length)].shardId);
  } else {
    const left = random(open.length - 1);
    aws.kinesis.merge(stream, open[left].shardId, open[left + 1].shardId);
  }
}
