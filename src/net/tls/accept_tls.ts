import type { Socket } from "node:net";
import { createSecureContext, TLSSocket } from "node:tls";
import { reasonOf } from "../../log/error_text.ts";
import type { Step } from "../listen/handshakes.ts";
import { StreamDuplex } from "../streams/stream_duplex.ts";
import { provenFingerprint } from "./certificate.ts";
import { handshake, secured } from "./secured.ts";
import { checkSettings, hasTlsEngine, type ServerSettings } from "./tls_engine.ts";
import { TlsStream } from "./tls_stream.ts";

/** The server's side of a TLS handshake, over any stream. */
export function acceptTls(settings: ServerSettings): Step {
  return hasTlsEngine ? acceptByEngine(settings) : acceptBySocket(settings);
}

function acceptByEngine(settings: ServerSettings): Step {
  checkSettings(settings);
  return async (transport) => {
    const stream = new TlsStream(transport.stream);
    try {
      const certificate = await stream.handshake(settings);
      // A resumed session may bring the certificate that was shown on another port.
      const fingerprint = settings.requestCert ? provenFingerprint(certificate) : undefined;
      return { ...transport, stream, secure: true, fingerprint };
    } catch (error) {
      stream.close();
      throw new Error(`TLS handshake failed: ${reasonOf(error)}`, { cause: error });
    }
  };
}

/** The same through the public interface, for a Deno whose engine has changed. It is far slower. */
export function acceptBySocket({ requestCert, ...own }: ServerSettings): Step {
  const secureContext = createSecureContext(own);
  const options = { isServer: true, secureContext, requestCert, rejectUnauthorized: false };
  return async (transport) => {
    const beneath = new StreamDuplex(transport.stream);
    const socket = new TLSSocket(beneath as unknown as Socket, options);
    await handshake(socket, "secure");
    const ready = secured(transport, socket, beneath);
    return requestCert ? ready : { ...ready, fingerprint: undefined };
  };
}
