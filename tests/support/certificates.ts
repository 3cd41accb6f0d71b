import "reflect-metadata";
import * as x509 from "@peculiar/x509";
import { createHash, createPrivateKey, randomBytes } from "node:crypto";
import forge from "node-forge";

const DAY = 86_400_000;
const ALGORITHMS = {
  ec: { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" },
  rsa: {
    name: "RSASSA-PKCS1-v1_5",
    modulusLength: 2048,
    publicExponent: Uint8Array.of(1, 0, 1),
    hash: "SHA-256",
  },
};

const inDays = (days) => new Date(Date.now() + days * DAY);
const sha256 = (der) => createHash("sha256").update(new Uint8Array(der)).digest("hex");

/**
 * A new key and certificate, in PEM, for `localhost` and 127.0.0.1 unless `names` says otherwise.
 * `cert` ends with the chain below the root. `days` counts from now: `[-2, -1]` has expired.
 */
export async function makeCertificate({
  names = ["localhost", "127.0.0.1"],
  commonName = names[0],
  issuer = undefined,
  authority = false,
  type = "ec",
  algorithm = ALGORITHMS[type],
  days = [-1, 30],
} = {}) {
  const keys = await crypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const signer = issuer ?? { keys, type };
  const subject = `CN=${commonName}`;
  const altNames = names.map((value) => ({ type: /^[\d.]+$|:/.test(value) ? "ip" : "dns", value }));
  const certificate = await x509.X509CertificateGenerator.create({
    serialNumber: `01${randomBytes(8).toString("hex")}`,
    subject,
    issuer: issuer?.certificate.subject ?? subject,
    notBefore: inDays(days[0]),
    notAfter: inDays(days[1]),
    publicKey: keys.publicKey,
    signingKey: signer.keys.privateKey,
    signingAlgorithm: ALGORITHMS[signer.type],
    extensions: [
      new x509.BasicConstraintsExtension(authority, undefined, true),
      ...names.length > 0 ? [new x509.SubjectAlternativeNameExtension(altNames)] : [],
    ],
  });
  const pkcs8 = await crypto.subtle.exportKey("pkcs8", keys.privateKey);
  return {
    cert: `${certificate.toString("pem")}\n${issuer?.issuer ? issuer.cert : ""}`,
    key: `${x509.PemConverter.encode(pkcs8, "PRIVATE KEY")}\n`,
    fingerprint: sha256(certificate.rawData),
    certificate,
    keys,
    type,
    issuer,
  };
}

/** A root, or with `issuer` an intermediate authority. */
export function makeAuthority(commonName = "Test Root", options = {}) {
  return makeCertificate({ names: [], commonName, authority: true, ...options });
}

/** A revocation list in PEM. */
export async function makeRevocationList(issuer, revoked, days = [-1, 30]) {
  const list = await x509.X509CrlGenerator.create({
    issuer: issuer.certificate.subject,
    thisUpdate: inDays(days[0]),
    nextUpdate: inDays(days[1]),
    entries: revoked.map(({ certificate: { serialNumber } }) => ({
      serialNumber,
      reason: x509.X509CrlReason.keyCompromise,
    })),
    signingKey: issuer.keys.privateKey,
    signingAlgorithm: ALGORITHMS[issuer.type],
  });
  return `${x509.PemConverter.encode(list.rawData, "X509 CRL")}\n`;
}

/** An X.509 version 1 certificate signed with its own key, as `openssl x509 -req` 3.0 writes them. */
export async function makeVersion1Certificate(issuerName = "localhost") {
  const { key, keys, type } = await makeCertificate({ type: "rsa" });
  const { pki, md, asn1 } = forge;
  const privateKey = pki.privateKeyFromPem(key);
  const certificate = pki.createCertificate();
  certificate.serialNumber = "01";
  certificate.publicKey = pki.setRsaPublicKey(privateKey.n, privateKey.e);
  certificate.validity = { notBefore: inDays(-1), notAfter: inDays(30) };
  certificate.setSubject([{ name: "commonName", value: "localhost" }]);
  certificate.setIssuer([{ name: "commonName", value: issuerName }]);
  certificate.sign(privateKey, md.sha256.create());
  // The library always writes the version field, which version 1 must leave out.
  certificate.tbsCertificate.value.shift();
  const signed = md.sha256.create().update(asn1.toDer(certificate.tbsCertificate).getBytes());
  certificate.signature = privateKey.sign(signed);
  const cert = pki.certificateToPem(certificate);
  const parsed = new x509.X509Certificate(cert);
  const fingerprint = sha256(parsed.rawData);
  return { cert, key, fingerprint, certificate: parsed, keys, type, issuer: issuerName };
}

/** `form` is `aes256` or `3des` for PKCS #8, or `legacy` for PEM's own encryption. */
export function encryptKey(key, password, form) {
  if (form === "legacy") {
    const parsed = createPrivateKey(key);
    const type = parsed.asymmetricKeyType === "rsa" ? "pkcs1" : "sec1";
    return parsed.export({ type, format: "pem", cipher: "aes-256-cbc", passphrase: password });
  }
  const { pki, pem, asn1, util } = forge;
  const info = asn1.fromDer(pem.decode(key)[0].body);
  const options = { algorithm: form, prfAlgorithm: "sha256" };
  return pki.encryptedPrivateKeyToPem(
    pki.encryptPrivateKeyInfo(info, util.encodeUtf8(password), options),
  );
}
