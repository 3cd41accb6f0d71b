import "reflect-metadata";
import * as x509 from "@peculiar/x509";
import { KeyObject } from "node:crypto";
import { isIP } from "node:net";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const HOUR_MS = 3_600_000;

/** A new key and a certificate that it has signed itself, as one PEM text. */
export async function selfSigned(hosts: readonly string[], days: number): Promise<string> {
  const keys = await crypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    // This field takes no more, and clients look only at the other names.
    name: [{ CN: [hosts[0]!.slice(0, 64)] }],
    // For a client whose clock is behind.
    notBefore: new Date(Date.now() - HOUR_MS),
    notAfter: new Date(Date.now() + days * 24 * HOUR_MS),
    signingAlgorithm: ALGORITHM,
    keys,
    extensions: [
      new x509.BasicConstraintsExtension(false),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(
        hosts.map((value) => ({ type: isIP(value) ? "ip" : "dns", value } as const)),
      ),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" });
  return `${certificate.toString("pem")}\n${key}`;
}
