import { createSecureContext, type SecureVersion, TLSSocket } from "node:tls";
import type { Socket } from "node:net";
import type { Step } from "../listen/handshakes.ts";
import { toDuplex } from "../streams/to_duplex.ts";
import type { OwnCertificate } from "./own_certificate.ts";
import { handshake, secured } from "./secured.ts";

/** TLS over any stream, for all that `Deno.listenTls` can't do. */
export function acceptTls(
  { cert, key }: OwnCertificate,
  { requestCert, minVersion }: { requestCert: boolean; minVersion: SecureVersion },
): Step {
  const secureContext = createSecureContext({ cert, key, minVersion });
  // Any client certificate will do: it is known by its fingerprint, not by who signed it.
  const options = { isServer: true, secureContext, requestCert, rejectUnauthorized: false };
  return async (transport) => {
    const beneath = toDuplex(transport.stream);
    const socket = new TLSSocket(beneath as Socket, options);
    await handshake(socket, "secure");
    return secured(transport, socket, beneath);
  };
}
