import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { type ClientTls, startClientTls } from "../../net/tls/client_tls.ts";
import type { Text } from "../../protocol/bytes.ts";

/** The message that asks for TLS: its length, and the code 1234.5679. */
const SSL_REQUEST = Uint8Array.of(0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f);

/** Where a PostgreSQL server listens. */
export interface Endpoint {
  /** A name, an address, or the folder of a Unix socket. */
  readonly host: Text;
  readonly port: number;
  /** The silence after which TCP begins to probe. Without it, it never does. */
  readonly keepAliveMs?: number;
}

/** Whether a host stands for a Unix socket, on which there is no TLS. */
export function isSocketFolder(host: Text): boolean {
  return host.startsWith("/");
}

/** Connects. The signal destroys the socket, also after it has been returned. */
export async function openSocket(
  { host, port, keepAliveMs }: Endpoint,
  signal: AbortSignal,
): Promise<Socket> {
  signal.throwIfAborted();
  const socket = connect(
    isSocketFolder(host) ? { path: `${host}/.s.PGSQL.${port}` } : { host, port },
  );
  // An error reaches the driver through the TLS socket above this one, or through its own listener.
  socket.on("error", () => {});
  signal.addEventListener("abort", () => socket.destroy(signal.reason));
  await once(socket, "connect");
  socket.setNoDelay(true);
  if (keepAliveMs !== undefined) socket.setKeepAlive(true, keepAliveMs);
  return socket;
}

/** Asks the server for TLS, and begins it. The driver's own TLS can't be given our check. */
export async function negotiateTls(socket: Socket, tls: ClientTls): Promise<Socket> {
  const answer = await new Promise<string>((resolve, reject) => {
    socket.once("data", (bytes) => resolve(bytes.toString("latin1")));
    socket.once("error", reject).once("close", () => resolve(""));
    socket.write(SSL_REQUEST);
  });
  if (answer === "N") throw new NoTlsError();
  // Bytes after the "S" have arrived before TLS began, so an attacker may have sent them.
  if (answer !== "S") throw new Error("The server gave no valid answer to the request for TLS");
  return await startClientTls(socket, tls);
}

/** The server has TLS turned off. */
export class NoTlsError extends Error {
  override readonly message = "The server does not support SSL connections";
}
