const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Calls `handler` with 1, 2, … for each request to stop, until disposed. */
export function onStopRequest(handler: (count: number) => void): Disposable {
  let count = 0;
  const listener = (): void => handler(++count);
  for (const signal of SIGNALS) process.on(signal, listener);
  return {
    [Symbol.dispose](): void {
      for (const signal of SIGNALS) process.off(signal, listener);
    },
  };
}
