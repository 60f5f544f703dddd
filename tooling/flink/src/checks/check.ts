/** What one comparison found. `problem` is unset when the two systems agree. */
interface Finding {
  readonly subject: string;
  readonly problem: string | undefined;
}

export type Check = AsyncGenerator<Finding>;

/** How two lists differ as collections, or undefined when they hold the same. */
export function unorderedDifference(
  expected: readonly string[],
  actual: readonly string[],
): string | undefined {
  const [wanted, got] = [expected.toSorted(), actual.toSorted()];
  const index = (wanted.length > got.length ? wanted : got).findIndex((_, at) => wanted[at] !== got[at]);
  return index < 0
    ? undefined
    : `expected ${wanted.length} rows and got ${got.length}; the first to differ: ${wanted[index]} against ${got[index]}`;
}
