import type { Stream } from "../stream.ts";

/** Closes a stream that may be closed already. */
export function closeQuietly(stream: Pick<Stream, "close">): void {
  try {
    stream.close();
  } catch (error) {
    if (!(error instanceof Deno.errors.BadResource)) throw error;
  }
}
