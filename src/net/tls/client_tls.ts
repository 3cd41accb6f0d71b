import { isIP } from "node:net";
import type { Duplex } from "node:stream";
import {
  connect,
  type ConnectionOptions,
  type DetailedPeerCertificate,
  type SecureVersion,
  type TLSSocket,
} from "node:tls";
import { handshake } from "./secured.ts";
import type { Trust } from "./trust.ts";
import { verifyPeer } from "./verify_peer.ts";

/** How to begin TLS with a server. */
export interface ClientTls {
  /** The server's name or address. */
  readonly host: string;
  /** `"anyone"` is only for an administrator's explicit choice, and for the daemon's health probe. */
  readonly trust: Trust | "anyone";
  /** Accepts a trusted certificate that is for another host. */
  readonly anyName?: boolean;
  /** Keeps the host's name out of the handshake. */
  readonly withoutSni?: boolean;
  /** Our own certificate chain and key, in PEM. */
  readonly own?: { readonly cert: string; readonly key: string };
  readonly minVersion?: SecureVersion;
  readonly maxVersion?: SecureVersion;
}

/**
 * Lays TLS over a connection, and resolves once the server has passed `verifyPeer`, so that nothing
 * is sent to a stranger. To give up, destroy `beneath`.
 */
export async function startClientTls(beneath: Duplex, options: ClientTls): Promise<TLSSocket> {
  const { host, trust, anyName, withoutSni, own, minVersion = "TLSv1.2", maxVersion } = options;
  const socket = connect({
    socket: beneath,
    host,
    servername: withoutSni || isIP(host) ? undefined : host,
    cert: own?.cert,
    key: own?.key,
    ca: trust === "anyone" ? [] : trust.authorities.map(String),
    minVersion,
    maxVersion,
    // `verifyPeer` compares the name, and gives the reason for a refusal.
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  });
  await handshake(socket, "secureConnect");
  if (trust === "anyone") return socket;
  try {
    const objection = socket.authorized ? undefined : String(socket.authorizationError);
    const peer = { certificate: socket.getPeerCertificate(true), objection };
    verifyPeer(peer, trust, anyName ? undefined : host);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/**
 * Options for a library that calls `tls.connect` itself, as a mailer does for STARTTLS. They have
 * the runtime call `verifyPeer` before it reports the connection as secure.
 */
export function verifyingOptions(host: string, trust: Trust): ConnectionOptions {
  return {
    ca: trust.authorities.map(String),
    minVersion: "TLSv1.2",
    rejectUnauthorized: true,
    checkServerIdentity(_, certificate) {
      try {
        verifyPeer({ certificate: certificate as DetailedPeerCertificate }, trust, host);
        return undefined;
      } catch (error) {
        return error as Error;
      }
    },
  };
}
