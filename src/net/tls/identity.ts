import { X509Certificate } from "node:crypto";
import type { Config } from "../../config/config.ts";
import { dateFault, isVersion3 } from "./certificate.ts";
import { PemFile } from "./pem_file.ts";
import { readPrivateKey } from "./private_key.ts";

/** Our certificate chain and its decrypted key, in PEM. */
export interface Identity {
  readonly cert: string;
  readonly key: string;
  readonly version3: boolean;
  /** Faults that don't keep the certificate from being served. */
  readonly warnings: readonly string[];
}

/** Undefined if none is configured. One file may hold both the chain and the key. */
export async function loadIdentity(ssl: Config["ssl"]): Promise<Identity | undefined> {
  const read = (option: string, path?: string) => path ? PemFile.read(option, path) : undefined;
  const namedCertFile = await read("CertFile", ssl.certFile);
  const keyFile = await read("KeyFile", ssl.keyFile) ?? namedCertFile;
  if (!keyFile) return undefined;
  const certFile = namedCertFile ?? keyFile;

  const certificates = certFile.parse("CERTIFICATE", (pem) => new X509Certificate(pem));
  const key = await readPrivateKey(keyFile, ssl.keyFilePassword);
  const own = certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw new Error(`${keyFile.name} doesn't match the certificate in ${certFile.name}`);
  const chain = [own, ...certificates.filter((certificate) => certificate !== own)];

  return {
    cert: chain.map((certificate) => certificate.toString()).join("\n"),
    key: key.export({ type: "pkcs8", format: "pem" }).toString(),
    version3: isVersion3(own.raw),
    warnings: chain.flatMap((certificate) => {
      const fault = dateFault(certificate);
      const subject = certificate.subject?.replaceAll("\n", ", ");
      return fault ? [`The certificate "${subject}" in ${certFile.name} ${fault}`] : [];
    }),
  };
}
