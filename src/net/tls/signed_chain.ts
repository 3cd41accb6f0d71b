import type { X509Certificate } from "node:crypto";
import { dateFault } from "./certificate.ts";

/**
 * The path of valid signatures from the first certificate that a peer showed to one of
 * `authorities`, or undefined. The runtime's verdict is not enough alone: it is lenient with
 * certificates that it can't parse.
 */
export function signedChain(
  [own, ...intermediates]: readonly X509Certificate[],
  authorities: readonly X509Certificate[],
): X509Certificate[] | undefined {
  const unused = new Set(intermediates.filter(({ ca }) => ca));
  const chain: X509Certificate[] = [];
  for (let current = own; current;) {
    const child = current;
    const signed = (issuer: X509Certificate) =>
      issuer.subject === child.issuer && !dateFault(issuer) && child.verify(issuer.publicKey);
    chain.push(child);
    if (authorities.some(({ raw }) => raw.equals(child.raw))) return chain;
    const authority = authorities.find(signed);
    if (authority) return [...chain, authority];
    current = [...unused].find(signed);
    if (current) unused.delete(current);
  }
  return undefined;
}
