import { closeQuietly, type Stream } from "../stream.ts";

/** How long bytes that were accepted may still take to leave, once their stream is closed. */
const LINGER_MS = 2000;

/** One for each stream that has been closed, and still has bytes on their way. */
const lingering = new Set<Promise<void>>();

/** Closes a stream once `writing` has settled, or after `limitMs`. */
export function closeAfter(
  writing: Promise<unknown>,
  stream: Pick<Stream, "close">,
  limitMs = LINGER_MS,
): void {
  const { promise: over, resolve } = Promise.withResolvers<unknown>();
  const deadline = setTimeout(resolve, limitMs);
  writing.then(resolve, resolve);
  const closed: Promise<void> = over.then(() => {
    clearTimeout(deadline);
    lingering.delete(closed);
    closeQuietly(stream);
  });
  lingering.add(closed);
}

/** Resolves when no closed stream has bytes on their way. An earlier exit would lose them. */
export async function lastBytesSent(): Promise<void> {
  // Closing one stream may leave the stream beneath it lingering.
  while (lingering.size > 0) await Promise.allSettled(lingering);
}
