import { X509Certificate } from "node:crypto";
import { checkServerIdentity, type DetailedPeerCertificate } from "node:tls";
import { reasonOf } from "../../log/error_text.ts";
import { dateFault, isVersion3 } from "./certificate.ts";
import { signedChain } from "./signed_chain.ts";
import type { Trust } from "./trust.ts";

/** What a finished handshake tells of the server. */
export interface Peer {
  readonly certificate: DetailedPeerCertificate;
  /** What the runtime holds against the certificate, if anything. */
  readonly objection?: string;
}

/**
 * The check that every outgoing TLS connection passes. It throws unless `trust` vouches for the
 * peer's certificate, and that is for `host` where one is given. The runtime's own check is not
 * enough: it takes an X.509 version 1 certificate on its issuer's name, and reads no revocations.
 */
export function verifyPeer(peer: Peer, trust: Trust, host: string | undefined): void {
  try {
    check(peer, trust, host);
  } catch (error) {
    throw new Error(`TLS verification failed: ${reasonOf(error)}`, { cause: error });
  }
}

function check({ certificate, objection }: Peer, trust: Trust, host: string | undefined): void {
  if (!isVersion3(certificate.raw)) throw new Error("the certificate is not of X.509 version 3");

  const fault = dateFault(new X509Certificate(certificate.raw));
  if (fault) throw new Error(`the certificate ${fault}`);
  if (host !== undefined && checkServerIdentity(host, certificate)) {
    throw new Error(`the certificate is not for "${host}"`);
  }

  const shown = new Set([certificate]);
  for (const { issuerCertificate } of shown) if (issuerCertificate) shown.add(issuerCertificate);
  const parsed = [...shown].map(({ raw }) => new X509Certificate(raw));
  const chain = signedChain(parsed, trust.authorities);
  // `openssl req -CA` marks a server's certificate as an authority, which only the runtime minds.
  const homeMade = chain?.length === 2 && chain[0]?.ca;
  if (!chain || (objection !== undefined && !homeMade)) {
    const code = objection ?? "no chain of valid signatures";
    throw new Error(`${trust.source} doesn't vouch for the certificate (${code})`);
  }
  trust.checkRevocation?.(chain.map(({ raw }) => raw));
}
