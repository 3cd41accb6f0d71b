import { toText } from "../../protocol/bytes.ts";
import { flag, list, path, text } from "../option.ts";
import { section } from "../section.ts";

const LETS_ENCRYPT = "https://acme-v02.api.letsencrypt.org/directory";

/** Whether http-01 can prove a name: it has a dot, and is neither a wildcard nor an address. */
export function isDomainName(name: string): boolean {
  return name.length <= 253 && /^(?:(?!-)[a-z\d-]{1,63}(?<!-)\.)+[a-z][a-z\d-]{1,62}$/i.test(name);
}

/** Whether text looks like one mail address. */
export function isContactAddress(address: string): boolean {
  return /^[^\s@,;?]+@[^\s@,;?]+\.[^\s@,;?]+$/.test(address);
}

export const acme = section({
  name: "ACME",
  doc: "A certificate that the daemon gets and renews by itself, in place of `CertFile`. " +
    "See [Setting up TLS](tls.md#a-certificate-from-lets-encrypt).",
  options: {
    folder: path(
      "Folder",
      "Where the certificate and the keys are kept; without it, ACME is off. It is created if " +
        "need be, and lies inside `ChrootDir`.",
    ),
    agreeToTerms: flag("AgreeToTerms", "You accept the authority's terms of service. Required."),
    email: text("Email", "Where the authority can reach you."),
    domains: list("Domains", "The names on the certificate. Each must resolve to this server.", {
      defaultDoc: "the host of `URL` in [Web], or else the server's `Name`",
    }),
    directory: text("Directory", "The authority's ACME address.", {
      kind: "URL",
      default: LETS_ENCRYPT,
      parse(written, { fail }) {
        const url = toText(written) || LETS_ENCRYPT;
        if (URL.parse(url)?.protocol !== "https:") {
          fail('must be a URL that starts with "https://"');
        }
        return url;
      },
    }),
    caFile: path(
      "CAFile",
      "For a private authority: the certificates to trust when connecting to `Directory`.",
      {
        defaultDoc: "the system's authorities",
        mustBeReadable: true,
      },
    ),
  },
  finish({ folder, agreeToTerms, email, domains }, { fail }) {
    if (folder && !agreeToTerms) {
      fail("folder", '[ACME] needs "AgreeToTerms = yes", once you accept the authority\'s terms');
    }
    const set = agreeToTerms ? "agreeToTerms" : email ? "email" : domains.length > 0 && "domains";
    if (!folder && set) fail(set, '[ACME] needs a "Folder" to keep the certificate in');
    if (email && !isContactAddress(email)) fail("email", '"Email" is not a mail address');
  },
});
