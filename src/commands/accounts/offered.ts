import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Accounts } from "../../store/accounts.ts";
import type { Ircd } from "../ircd.ts";

/** Undefined where built-in accounts are off. */
export function accountsOf({ config, store }: Ircd): Accounts | undefined {
  return config.accounts.enabled ? store?.accounts : undefined;
}

export function saslMechanisms({ accounts, options, servers }: Config): ByteString[] {
  if (accounts.enabled) return ["EXTERNAL", "PLAIN", "SCRAM-SHA-256"];
  // Where services own the names of accounts, PAM must not hand them out too.
  return options.pam && servers.every(({ serviceMask }) => serviceMask.length === 0)
    ? ["PLAIN"]
    : [];
}

/** The value of the capability `sasl`, if it is offered. */
export function saslTerms(config: Config): ByteString | undefined {
  return saslMechanisms(config).join(",") || undefined;
}

/** The value of the capability `draft/account-registration`, if it is offered. */
export function registrationTerms({ accounts }: Config): ByteString | undefined {
  if (!accounts.enabled || !accounts.registration) return undefined;
  return accounts.registerBeforeConnect ? "before-connect" : "";
}
