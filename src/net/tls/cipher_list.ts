const GNUTLS_VERSIONS = /^([-+!])VERS-(?:ALL|TLS-ALL|TLS1\.2)$/;
const OPENSSL_TLS13_ONLY = /^(?:TLSV1\.3$|TLS_(?:AES|CHACHA20)_)/;

/** Whether a CipherList, in OpenSSL's or GnuTLS's spelling, leaves TLS 1.2 out. */
export function excludesTls12(cipherList: string): boolean {
  const words = cipherList.toUpperCase().split(/[:,\s"]+/).filter(Boolean);
  if (words.includes("!TLSV1.2")) return true;

  const selections = words.filter((word) => !/^[-+!@%]/.test(word));
  if (selections.length > 0 && selections.every((word) => OPENSSL_TLS13_ONLY.test(word))) {
    return true;
  }

  let excluded = false;
  for (const word of words) {
    const sign = GNUTLS_VERSIONS.exec(word)?.[1];
    if (sign) excluded = sign !== "+";
    else if (word === "NONE" || word === "-TLSV1.2") excluded = true;
    else if (word === "TLSV1.2") excluded = false;
  }
  return excluded;
}
