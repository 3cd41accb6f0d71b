import { autoFlag, integer, path, ports, text } from "../option.ts";
import { section } from "../section.ts";

const READABLE = { mustBeReadable: true };

export const ssl = section({
  name: "SSL",
  doc: "TLS, for clients and for links. Files are in PEM format, and are read again at a reload.",
  options: {
    caFile: path("CAFile", "The authorities that may sign other servers' certificates.", READABLE),
    certFile: path("CertFile", "The server's certificate, followed by its chain.", READABLE),
    cipherList: text(
      "CipherList",
      "In OpenSSL's or GnuTLS's spelling. It can only turn TLS 1.2 off: the cipher suites " +
        "are always the runtime's own.",
    ),
    clientCertificates: autoFlag(
      "ClientCertificates",
      "Ask clients for a certificate, and show its SHA-256 fingerprint in WHOIS. " +
        "WebSocket ports never ask.",
      "on where the configuration has a use for fingerprints, such as a `ServiceMask` or accounts",
    ),
    clientCertificatePorts: ports(
      "ClientCertificatePorts",
      "The TLS ports that ask for a certificate. Once this is set, the others don't ask.",
    ),
    crlFile: path("CRLFile", "Revocation lists for other servers' certificates.", READABLE),
    dhFile: path("DHFile", "Accepted and not needed: key exchange uses elliptic curves."),
    keyFile: path("KeyFile", "The certificate's private key, RSA, EC or Ed25519.", READABLE),
    keyFilePassword: text("KeyFilePassword", "Decrypts `KeyFile`.", { secret: true }),
    ports: ports("Ports", "Ports for TLS connections, usually 6697."),
    stsDuration: integer(
      "STSDuration",
      "For this many seconds, clients that support `sts` connect only with TLS, and only to " +
        "a certificate that they trust; 0 for off. Clients on plain ports are sent to the " +
        "first of `Ports`.",
    ),
  },
});
