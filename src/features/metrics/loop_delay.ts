const INTERVAL_MS = 100;

/**
 * Reports how late a timer fires, in seconds, until it is disposed of. The runtime's
 * `monitorEventLoopDelay` misses stalls.
 */
export function watchLoopDelay(report: (seconds: number) => void): Disposable {
  let due = performance.now() + INTERVAL_MS;
  const timer = setInterval(() => {
    const now = performance.now();
    report(Math.max(0, now - due) / 1000);
    due = now + INTERVAL_MS;
  }, INTERVAL_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}
