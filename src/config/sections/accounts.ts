import { choice, flag, integer } from "../option.ts";
import { section } from "../section.ts";

/** OWASP's figure for PBKDF2 with SHA-256. */
export const DEFAULT_ITERATIONS = 600_000;

export const accounts = section({
  name: "Accounts",
  doc: "Built-in accounts, in place of a services package. See [Using accounts](accounts.md).",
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
      "Let several connections of an account [share one nick](devices.md). This also works " +
        "for accounts from PAM or a services package.",
    ),
    alwaysOn: choice(
      "AlwaysOn",
      "Whether users stay in their channels without a connection: never (`no`), if they ask " +
        "for it (`opt-in`), or unless they decline (`opt-out`).",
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
    maxChannels: integer(
      "MaxChannels",
      "How many [channels](channels.md) an account may own; 0 for no limit.",
      { default: 20 },
    ),
    requireEmail: flag(
      "RequireEmail",
      "Let a user's new account log in only once its e-mail address is verified. Needs `[Mail]`.",
    ),
    iterations: integer(
      "Iterations",
      "How often PBKDF2 is applied to a password. The default is OWASP's figure; clients " +
        "that use Cyrus SASL refuse SCRAM above 65536. After a change, each account is updated " +
        "at its next login that sends the password.",
      { default: DEFAULT_ITERATIONS, min: 4096, max: 10_000_000 },
    ),
  },
  finish({ enabled, requireLogin, alwaysOn, offlineMessages }, { fail }) {
    if (enabled) return;
    const needs = 'needs "Enabled = yes" in [Accounts]';
    if (alwaysOn !== "no") fail("alwaysOn", `"AlwaysOn" ${needs}`);
    if (offlineMessages) fail("offlineMessages", `"OfflineMessages" ${needs}`);
    if (requireLogin) fail("requireLogin", `"RequireLogin" ${needs}`);
  },
});
