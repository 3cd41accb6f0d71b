import "reflect-metadata";
import { X509Certificate, X509Crl } from "@peculiar/x509";
import type { PemFile } from "./pem_file.ts";

/** Throws if a certificate of the chain (in DER) is revoked. */
export type RevocationCheck = (chain: readonly Uint8Array[]) => void;

/** `node:tls` ignores its `crl` option. The lists are the administrator's, and taken as they are. */
export function revocationCheck(crlFile: PemFile): RevocationCheck {
  const lists = crlFile.parse("CRL", (pem) => new X509Crl(pem));

  return (chain) => {
    for (const der of chain) {
      const certificate = new X509Certificate(new Uint8Array(der));
      const { issuer, subject } = certificate;
      const issued = lists.filter((list) => list.issuer === issuer);
      if (issued.some((list) => list.findRevoked(certificate))) {
        throw new Error(`the certificate "${subject}" is revoked`);
      }
      if (issued.length > 0 && issued.every(isOutOfDate)) {
        throw new Error(`the list of "${issuer}" in ${crlFile.name} is out of date`);
      }
    }
  };
}

function isOutOfDate({ nextUpdate }: X509Crl): boolean {
  return nextUpdate !== undefined && nextUpdate.getTime() < Date.now();
}
