import type { Duplex } from "node:stream";
import { closeAfter } from "./linger.ts";

/** How long a goodbye may wait for a peer that doesn't read. */
const GOODBYE_MS = 1000;

/**
 * Ends a socket and then the one `beneath` it, if any, so that a last TLS record or close frame
 * gets out. It doesn't wait for the peer to answer.
 */
export function closeGracefully(socket: Duplex, beneath?: Duplex): void {
  const destroy = () => socket.destroy();
  if (!socket.writable) return void destroy();
  const closed = new Promise((resolve) => socket.once("close", resolve));
  closeAfter(closed, { close: destroy }, GOODBYE_MS);
  socket.end(() => beneath?.writableLength ? beneath.end(destroy) : destroy());
}
