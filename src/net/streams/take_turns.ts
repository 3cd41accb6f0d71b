/**
 * A socket that always has data resolves its reads at once, and would starve the others. Its reader
 * calls `letOthersRun` after this many reads that filled the buffer.
 */
export const FULL_READS_IN_A_ROW = 16;

/** Uses a timer, because after `setImmediate` the runtime doesn't look at the other sockets. */
export function letOthersRun(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
