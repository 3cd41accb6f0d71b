import { setTimeout as sleep } from "node:timers/promises";
import { MAX_UNENDED_BYTES } from "../net/lines/line_reader.ts";
import { fromText } from "../protocol/bytes.ts";
import type { Link } from "./link.ts";
import { LinkError } from "./link_error.ts";
import type { Peers } from "./peers.ts";

/** How long a link is read without a pause. Then local clients get a turn. */
const SLICE_MS = 10;

/** Reads a link until it ends. Never rejects. */
export async function serveLink(peers: Peers, link: Link): Promise<void> {
  const { reader } = link.connection;
  let bytesAtLastLine = reader.bytesRead;
  let worked = 0;
  try {
    do {
      link.lastHeard = peers.host.clock.now();
      for (let line; !link.closed && (line = reader.shift()) !== undefined;) {
        const start = performance.now();
        link.translator.decode(line);
        bytesAtLastLine = reader.bytesRead;
        worked += performance.now() - start;
        // A timer, as the runtime seldom polls other sockets while an immediate keeps it busy.
        if (worked > SLICE_MS) worked = await sleep(1, 0);
      }
      // Empty lines compress a thousandfold, so a peer could keep the daemon busy with them at no
      // cost.
      if (reader.bytesRead - bytesAtLastLine > MAX_UNENDED_BYTES) {
        throw new LinkError("Too much input without a command");
      }
    } while (!link.closed && !(await reader.next()).done);
    peers.drop(link, "Server closed connection");
  } catch (error) {
    const { message } = error as Error;
    peers.drop(link, error instanceof LinkError ? message : `Read error: ${fromText(message)}`);
  }
}
