/** Has `workers` loops take turns at the items, which is how a plain program keeps several calls in flight. */
export async function inParallel<T>(
  items: IterableIterator<T>,
  workers: number,
  handle: (item: T) => Promise<unknown>,
): Promise<void> {
  const work = async (): Promise<void> => {
    for (const item of items) await handle(item);
  };
  await Promise.all(Array.from({ length: workers }, work));
}
