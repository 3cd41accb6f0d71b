import type { Duplex } from "node:stream";
import type { TLSSocket } from "node:tls";
import { reasonOf } from "../../log/error_text.ts";
import type { Transport } from "../stream.ts";
import { SocketStream } from "../streams/socket_stream.ts";
import { provenFingerprint } from "./certificate.ts";

/** Awaits the end of a TLS handshake. A socket that fails it is destroyed. */
export function handshake(socket: TLSSocket, event: "secure" | "secureConnect"): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown = "connection closed") => {
      reject(new Error(`TLS handshake failed: ${reasonOf(error)}`));
      socket.destroy();
    };
    const hungUp = () => fail();
    // The listener for errors stays: one may come before the socket's next owner listens.
    socket.on("error", fail).on("end", hungUp).on("close", hungUp);
    socket.once(event, () => {
      socket.off("end", hungUp).off("close", hungUp);
      resolve();
    });
  });
}

/** The transport of a socket that was laid over `beneath`, the duplex of `transport`. */
export function secured(transport: Transport, socket: TLSSocket, beneath: Duplex): Transport {
  const fingerprint = provenFingerprint(socket.getPeerCertificate()?.raw);
  return { ...transport, stream: new SocketStream(socket, beneath), secure: true, fingerprint };
}
