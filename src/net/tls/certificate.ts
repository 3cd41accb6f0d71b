import { createHash, type X509Certificate } from "node:crypto";

/** The field `[0] { INTEGER 2 }`, with which the signed part of a version 3 certificate starts. */
const VERSION_3 = [0xa0, 0x03, 0x02, 0x01, 0x02];

/**
 * The runtime doesn't check that a peer holds the key of an older certificate, so anyone could
 * show one.
 */
export function isVersion3(der: Uint8Array): boolean {
  const contentOf = (start: number): number => {
    const length = der[start + 1] ?? 0;
    return start + 2 + (length & 0x80 ? length & 0x7f : 0);
  };
  const firstField = contentOf(contentOf(0));
  return VERSION_3.every((byte, index) => der[firstField + index] === byte);
}

/** The fingerprint of a peer's certificate, if the handshake proved that it is the peer's own. */
export function provenFingerprint(der: Uint8Array | undefined): string | undefined {
  return der && isVersion3(der) ? createHash("sha256").update(der).digest("hex") : undefined;
}

/** What is wrong with a certificate's dates, as the end of a sentence about it. */
export function dateFault(certificate: X509Certificate): string | undefined {
  const [from, to] = [new Date(certificate.validFrom), new Date(certificate.validTo)];
  if (to.getTime() < Date.now()) return `expired on ${to.toISOString()}`;
  if (from.getTime() > Date.now()) return `is not valid before ${from.toISOString()}`;
  return undefined;
}
