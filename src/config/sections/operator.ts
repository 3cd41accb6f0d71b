import { toText } from "../../protocol/bytes.ts";
import { bytes, list } from "../option.ts";
import { checkedPassword } from "../password_options.ts";
import { listSection } from "../section.ts";

export const operator = listSection({
  name: "Operator",
  doc: "One block for each IRC operator.",
  listedBy: "name",
  options: {
    name: bytes("Name", "The name given to OPER; it need not be the nick."),
    password: checkedPassword("Password", "The password given to OPER."),
    mask: bytes("Mask", "If set, the user's `nick!user@host` must match it."),
    certFP: list(
      "CertFP",
      "If set, the SHA-256 fingerprint of the user's TLS certificate must be one of these.",
    ),
  },
  finish({ password, certFP }, { warn, fail }) {
    if (!password && certFP.length === 0) {
      warn("password", 'This [Operator] has no "Password", and can\'t log in');
    }
    const fingerprints = certFP.map((given) => given.replaceAll(":", "").toLowerCase());
    for (const bad of fingerprints.filter((it) => !/^[0-9a-f]{64}$/.test(it))) {
      fail("certFP", `"CertFP" has "${toText(bad)}", which is not 64 hexadecimal digits`);
    }
    return { certFP: fingerprints };
  },
});
