import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { EntryScope } from "../../rules/binding_entries.ts";
import { expectsServices } from "../../rules/naming.ts";
import type { Accounts } from "../../store/accounts.ts";
import type { Ircd } from "../ircd.ts";
import { sendsMail } from "./mail.ts";
import type { SaslOffer } from "./sasl/relay.ts";

/** Undefined where built-in accounts are off. */
export function accountsOf(
  { config, accounts }: Pick<Ircd, "config" | "accounts">,
): Accounts | undefined {
  return config.accounts.enabled ? accounts : undefined;
}

/** The accounts that an `a:` entry can mean, if it is set on this server. */
export function entryScopeOf(ircd: Pick<Ircd, "config" | "accounts" | "pam">): EntryScope {
  const hasOutsideLogins = ircd.pam !== undefined || expectsServices(ircd.config);
  return { accounts: accountsOf(ircd), hasOutsideLogins };
}

/** The mechanisms of built-in accounts, or else those of linked services, or else PAM's. */
export function saslMechanisms(
  config: Config,
  services: SaslOffer | undefined,
): readonly ByteString[] {
  if (config.accounts.enabled) return ["EXTERNAL", "PLAIN", "SCRAM-SHA-256"];
  if (services) return services.mechanisms;
  return config.options.pam && !expectsServices(config) ? ["PLAIN"] : [];
}

/** The value of the capability `sasl`, if it is offered. */
export function saslTerms(config: Config, services: SaslOffer | undefined): ByteString | undefined {
  return saslMechanisms(config, services).join(",") || undefined;
}

/** The value of the capability `draft/account-registration`, if it is offered. */
export function registrationTerms(config: Config): ByteString | undefined {
  const { accounts } = config;
  if (!accounts.enabled || !accounts.registration) return undefined;
  const before = accounts.registerBeforeConnect ? ["before-connect"] : [];
  // The draft has no word for an address that is welcome but not required.
  const optional = sendsMail(config) ? ["denircd/email-optional"] : [];
  return [...before, ...accounts.requireEmail ? ["email-required"] : optional].join(",");
}
