import type { Sink } from "./create_log.ts";
import type { Format } from "./formats.ts";

const encoder = new TextEncoder();

/** Writes each line at once, so that none is lost to an exit or an exec. */
export function streamSink(stream: { writeSync(bytes: Uint8Array): number }, format: Format): Sink {
  return (level, message) => {
    let rest = encoder.encode(`${format(level, message, new Date())}\n`);
    try {
      while (rest.length > 0) rest = rest.subarray(stream.writeSync(rest));
    } catch {
      // A closed pipe or a full disk must not stop the chat, and there is nowhere to report it.
    }
  };
}
