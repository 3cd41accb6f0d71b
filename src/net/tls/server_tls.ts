import type { Config } from "../../config/config.ts";
import type { Step } from "../listen/handshakes.ts";
import type { PlannedPort } from "../listen/port_plan.ts";
import { acceptTls } from "./accept_tls.ts";
import { excludesTls12 } from "./cipher_list.ts";
import { loadOwnCertificate } from "./own_certificate.ts";

/** The TLS that one configuration serves. */
export interface ServerTls {
  handshakeFor(port: PlannedPort): Step;
  /** When the certificate expires, in milliseconds since 1970. */
  readonly expires: number;
  readonly warnings: readonly string[];
}

/** Reads the certificate and its key. Throws where there is none to serve. */
export async function loadServerTls(config: Config): Promise<ServerTls> {
  const own = await loadOwnCertificate(config.ssl);
  if (!own) throw new Error("A TLS port needs CertFile and KeyFile in [SSL]");
  const { cert, key, expires, warnings } = own;
  const minVersion = excludesTls12(config.ssl.cipherList) ? "TLSv1.3" : "TLSv1.2";
  return {
    expires,
    warnings,
    handshakeFor: (port) =>
      acceptTls({ cert, key, minVersion, requestCert: asksForCertificate(config, port) }),
  };
}

function asksForCertificate(config: Config, { port, websocket }: PlannedPort): boolean {
  const { clientCertificates, clientCertificatePorts } = config.ssl;
  // Asked for a certificate, a browser bothers its user or gives up on the WebSocket.
  if (websocket || clientCertificates === false) return false;
  if (clientCertificatePorts.length > 0) return clientCertificatePorts.includes(port);
  return clientCertificates ?? usesFingerprints(config);
}

function usesFingerprints({ servers, accounts, operators }: Config): boolean {
  return accounts.enabled || servers.some(({ serviceMask }) => serviceMask.length > 0) ||
    operators.some(({ certFP }) => certFP.length > 0);
}
