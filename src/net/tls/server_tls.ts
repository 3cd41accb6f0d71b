import type { Config } from "../../config/config.ts";
import type { Step } from "../listen/handshakes.ts";
import { type NativeTls, nativeTls } from "../listen/native_tls.ts";
import type { PlannedPort } from "../listen/port_plan.ts";
import { excludesTls12 } from "./cipher_list.ts";
import { loadOwnCertificate } from "./own_certificate.ts";

/** `Deno.listenTls` must bind anew to change its certificate, which below this takes root. */
const FIRST_UNPRIVILEGED_PORT = 1024;

export interface ServerTls {
  /** With `native` where `Deno.listenTls`, the cheaper way, can serve this port. */
  forPort(port: PlannedPort): Promise<{ step: Step; native?: NativeTls }>;
  /** When the certificate does, in milliseconds since 1970. */
  readonly expires: number;
  readonly warnings: readonly string[];
}

export async function loadServerTls(config: Config): Promise<ServerTls> {
  const own = await loadOwnCertificate(config.ssl);
  if (!own) throw new Error("A TLS port needs CertFile and KeyFile in [SSL]");
  const wantsCertificates = config.ssl.clientCertificates ?? usesFingerprints(config);
  const only13 = excludesTls12(config.ssl.cipherList);
  const native = own.version3 && !only13 ? nativeTls(own) : undefined;

  return {
    expires: own.expires,
    warnings: own.warnings,
    async forPort({ port, proxied, websocket, descriptor }) {
      // Asked for a certificate, a browser bothers its user or gives up on the WebSocket.
      const requestCert = wantsCertificates && !websocket;
      const rebindable = descriptor === undefined && !(port > 0 && port < FIRST_UNPRIVILEGED_PORT);
      if (native && rebindable && !proxied && !requestCert) {
        return { step: native.handshake, native };
      }
      const { acceptTls } = await import("./accept_tls.ts");
      const minVersion = only13 ? "TLSv1.3" : "TLSv1.2";
      return { step: acceptTls(own, { requestCert, minVersion }) };
    },
  };
}

function usesFingerprints({ servers, accounts, operators }: Config): boolean {
  return accounts.enabled || servers.some(({ serviceMask }) => serviceMask.length > 0) ||
    operators.some(({ certFP }) => certFP.length > 0);
}
