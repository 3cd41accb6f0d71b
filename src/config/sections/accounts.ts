import { flag } from "../option.ts";
import { section } from "../section.ts";

export const accounts = section({
  name: "Accounts",
  doc: "Built-in accounts, in place of a services package. See [accounts](accounts.md).",
  options: {
    enabled: flag("Enabled", "Offer SASL, and reserve registered nicks. Needs a `Database`."),
    registration: flag(
      "Registration",
      "Let users make their own accounts with REGISTER. `denircd account add` works in any case.",
      true,
    ),
    registerBeforeConnect: flag(
      "RegisterBeforeConnect",
      "Allow REGISTER while a client is still connecting.",
    ),
    requireLogin: flag("RequireLogin", "Admit only clients that log in while they connect."),
  },
  finish({ enabled, requireLogin }, { fail }) {
    if (requireLogin && !enabled) {
      fail("requireLogin", '"RequireLogin" needs "Enabled = yes" in [Accounts]');
    }
  },
});
