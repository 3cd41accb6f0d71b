import { bytes, secret } from "../option.ts";
import { listSection } from "../section.ts";

export const operator = listSection({
  name: "Operator",
  doc: "One block for each IRC operator.",
  listedBy: "name",
  options: {
    name: bytes("Name", "The name given to OPER; it need not be the nick."),
    password: secret("Password", "The password given to OPER."),
    mask: bytes("Mask", "If set, the user's `nick!user@host` must match it."),
  },
  finish({ password }, { warn }) {
    if (!password) warn("password", 'This [Operator] has no "Password", and can\'t log in');
  },
});
