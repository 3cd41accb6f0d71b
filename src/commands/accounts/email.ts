// What users do by e-mail: prove an address, and set a new password. Each function throws a
// `StoreError` if the store fails.

import type { Config } from "../../config/config.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import type { Account } from "../../store/accounts.ts";
import type { EarlyContext } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import {
  ACCOUNTS_UNAVAILABLE,
  attemptLogin,
  unavailable,
  withinLimit,
  WRONG_PASSWORD,
} from "./attempt_login.ts";
import { refuseLogin } from "./check_login.ts";
import { ALREADY_LOGGED_IN } from "./log_in.ts";
import {
  codeIsMailed,
  MAIL_FAILED,
  mailCode,
  NO_MAIL,
  refuseEmail,
  sendsMail,
  TOO_MUCH_MAIL,
} from "./mail.ts";
import { accountsOf } from "./offered.ts";
import { type Owner, refuseWithoutPassword, storePassword } from "./own_account.ts";
import { refusePassword } from "./password_rules.ts";
import { recheckLogins } from "./recheck_logins.ts";

const INVALID_CODE = new Failure("INVALID_CODE", "That code is wrong, used or expired");

/** Mails a code to a new address, which counts once it is verified. Undefined removes the address. */
export async function changeEmail(
  owner: Owner,
  email: ByteString | undefined,
  password: ByteString,
): Promise<ByteString | Failure> {
  const { ircd, accounts, own } = owner;
  const refusal = refuseNewEmail(ircd.config, email) ??
    await refuseWithoutPassword(owner, password);
  if (refusal) return refusal;
  if (email === undefined) {
    await accounts.details.setEmail(own.id, undefined);
    return "Your account has no e-mail address any more";
  }
  const send = () => mailCode(ircd, own, "address", email);
  const sent = await withinLimit(owner, "mailRequests", TOO_MUCH_MAIL, send, () => true);
  if (sent instanceof Failure) return sent;
  return sent ? codeIsMailed(email) : MAIL_FAILED;
}

function refuseNewEmail(config: Config, email: ByteString | undefined): Failure | undefined {
  if (email !== undefined) return sendsMail(config) ? refuseEmail(email) : NO_MAIL;
  if (!config.accounts.requireEmail) return undefined;
  return new Failure("INVALID_EMAIL", "Accounts on this server need an e-mail address");
}

/**
 * Takes a mailed code. That of a new account lets it log in, which is left to the caller. That of a
 * new address works only for a session of the account, since a mistyped address is a stranger's.
 */
export async function verifyCode(
  context: EarlyContext,
  name: ByteString,
  code: ByteString,
): Promise<Account | Failure> {
  const { ircd, session } = context;
  const accounts = accountsOf(ircd);
  if (!accounts) return ACCOUNTS_UNAVAILABLE;
  const own = session.login;
  if (own && (own.id === undefined || !sameName(own.name, name))) return ALREADY_LOGGED_IN;
  const verified = await attemptLogin(context, async () => {
    const id = own?.id ?? (await accounts.find(foldCase(name)))?.id;
    const email = id && await accounts.codes.redeem(id, own ? "address" : "registration", code);
    if (!id || !email) return undefined;
    if (own) await accounts.details.setEmail(id, email);
    else await accounts.details.markVerified(id, email);
    return (await accounts.findAll([id])).get(id);
  });
  if (verified instanceof Failure) return verified === WRONG_PASSWORD ? INVALID_CODE : verified;
  ircd.log.info(`${session.address} verified an e-mail address of ${toText(verified.name)}`);
  return verified;
}

/**
 * Mails a code for a new password to an account's address. It doesn't wait for that, so neither the
 * answer nor its time tells whether there is an address.
 */
export async function requestNewPassword(
  context: EarlyContext,
  name: ByteString,
): Promise<ByteString | Failure> {
  const { ircd, config } = context;
  if (!accountsOf(ircd) || !sendsMail(config)) return NO_MAIL;
  const begin = () => {
    mailPasswordCode(ircd, name).catch(unavailable).catch((error) => ircd.reportFault(error));
    return Promise.resolve("If that account has an e-mail address, a code is on its way there");
  };
  return await withinLimit(context, "mailRequests", TOO_MUCH_MAIL, begin, () => true);
}

async function mailPasswordCode(ircd: Ircd, name: ByteString): Promise<void> {
  const account = await ircd.accounts!.find(foldCase(name));
  if (!account?.email || refuseLogin(account, ircd.clock.now())) return;
  await mailCode(ircd, account, "password", account.email);
}

/** Sets a new password with a mailed code, which ends the account's sessions and device tokens. */
export async function resetPassword(
  context: EarlyContext,
  name: ByteString,
  code: ByteString,
  password: ByteString,
): Promise<ByteString | Failure> {
  const { ircd, session } = context;
  const accounts = accountsOf(ircd);
  if (!accounts) return NO_MAIL;
  const refusal = refusePassword(password);
  if (refusal) return refusal;
  const account = await attemptLogin(context, async () => {
    const found = await accounts.find(foldCase(name));
    const email = found && await accounts.codes.redeem(found.id, "password", code);
    return email !== undefined && email === found!.email ? found : undefined;
  });
  if (account instanceof Failure) return account === WRONG_PASSWORD ? INVALID_CODE : account;
  if (!await storePassword(context, account.id, password)) return INVALID_CODE;
  ircd.log.info(`${session.address} reset the password of ${toText(account.name)} by e-mail`);
  await recheckLogins(ircd, account.id);
  return "Password changed";
}
