import { choice, flag, integer } from "../option.ts";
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
    multiClient: flag(
      "MultiClient",
      "Let several connections of an account [share one nick](devices.md). It holds for the " +
        "accounts of PAM and of linked services too.",
    ),
    alwaysOn: choice(
      "AlwaysOn",
      "Whether users stay in their channels without a connection: never, if they ask for it, or " +
        "unless they decline.",
      ["no", "opt-in", "opt-out"],
    ),
    alwaysOnDays: integer(
      "AlwaysOnDays",
      "An always-on user leaves after this many days without a connection; 0 keeps them all.",
      { default: 90, max: 36_500 },
    ),
    offlineMessages: flag(
      "OfflineMessages",
      "Keep private messages to accounts that are offline. Needs `[History] Enabled`.",
    ),
  },
  finish({ enabled, requireLogin, alwaysOn, offlineMessages }, { fail }) {
    if (alwaysOn !== "no" && !enabled) {
      fail("alwaysOn", '"AlwaysOn" needs "Enabled = yes" in [Accounts]');
    }
    if (offlineMessages && !enabled) {
      fail("offlineMessages", '"OfflineMessages" needs "Enabled = yes" in [Accounts]');
    }
    if (requireLogin && !enabled) {
      fail("requireLogin", '"RequireLogin" needs "Enabled = yes" in [Accounts]');
    }
  },
});
