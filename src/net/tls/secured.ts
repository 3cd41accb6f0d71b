import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import { reasonOf } from "../../log/error_text.ts";
import type { Transport } from "../stream.ts";
import { SocketStream } from "../streams/socket_stream.ts";
import { provenFingerprint } from "./certificate.ts";

/** Awaits the handshake of a socket that was laid over `beneath`, the duplex of `transport`. */
export function secured(
  transport: Transport,
  socket: TLSSocket,
  beneath: Duplex,
  event: "secure" | "secureConnect",
): Promise<Transport> {
  const stream = new SocketStream(socket, beneath);
  return new Promise((resolve, reject) => {
    const fail = (error: unknown = "connection closed") => {
      reject(new Error(`TLS handshake failed: ${reasonOf(error)}`));
      socket.destroy();
    };
    const hungUp = () => fail();
    socket.on("error", fail).on("end", hungUp).on("close", hungUp);
    socket.once(event, () => {
      socket.off("error", fail).off("end", hungUp).off("close", hungUp);
      const fingerprint = provenFingerprint(socket.getPeerCertificate()?.raw);
      resolve({ ...transport, stream, secure: true, fingerprint });
    });
  });
}
