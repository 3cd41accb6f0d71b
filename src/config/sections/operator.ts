import { toText } from "../../protocol/bytes.ts";
import { ALL_PRIVILEGES, type Privilege, PRIVILEGES } from "../../protocol/privileges.ts";
import { bytes, list, type Option } from "../option.ts";
import { checkedPassword } from "../password_options.ts";
import { listSection } from "../section.ts";

/** A key that is present but empty, or holds only typos, grants nothing. */
const privileges: Option<readonly Privilege[]> = {
  key: "Privileges",
  kind: "list of strings",
  doc: `What the operator may do, out of ${ALL_PRIVILEGES.map((it) => `\`${it}\``).join(", ")}. ` +
    "See [Privileges](moderation.md#operators-and-their-privileges).",
  default: ALL_PRIVILEGES,
  defaultDoc: "all of them",
  parse(written, { warn }) {
    const given = toText(written).toLowerCase().split(/[\s,]+/).filter((word) => word !== "");
    for (const word of given.filter((it) => !Object.hasOwn(PRIVILEGES, it))) {
      warn(`has "${word}", which is none of ${ALL_PRIVILEGES.join(", ")}, and is ignored`);
    }
    return ALL_PRIVILEGES.filter((privilege) => given.includes(privilege));
  },
  show: (granted) => [granted.join(",")],
};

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
    account: bytes(
      "Account",
      "A built-in account. Whoever logs in to it over TLS is this operator, without OPER.",
    ),
    privileges,
  },
  finish({ password, certFP, account }, { warn, fail }) {
    if (!password && !account && certFP.length === 0) {
      warn("password", 'This [Operator] has no "Password", and can\'t log in');
    }
    const fingerprints = certFP.map((given) => given.replaceAll(":", "").toLowerCase());
    for (const bad of fingerprints.filter((it) => !/^[0-9a-f]{64}$/.test(it))) {
      fail("certFP", `"CertFP" has "${toText(bad)}", which is not 64 hexadecimal digits`);
    }
    return { certFP: fingerprints };
  },
});
