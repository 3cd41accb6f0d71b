import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as sasl from "../../protocol/numerics/sasl.ts";
import { expectsServices } from "../../rules/naming.ts";
import { drop } from "../../sessions/disconnect.ts";
import { splitDevice } from "../../sessions/login.ts";
import { refuse, refuseBanned } from "../../sessions/refuse.ts";
import type { Registration } from "../../sessions/session.ts";
import type { EarlyContext } from "../context.ts";
import { banOnConnecting } from "../registration/early_bans.ts";
import { fail } from "../standard_replies.ts";
import { ADDRESS_BANNED, attemptLogin } from "./attempt_login.ts";
import { findBySecret } from "./check_login.ts";
import { logIn } from "./log_in.ts";
import { accountsOf } from "./offered.ts";

/**
 * The login step of a registration: it aborts an unfinished SASL exchange, tries PASS, and enforces
 * `RequireLogin`. It may end the connection.
 */
export async function finishLogin(
  context: EarlyContext,
  registration: Registration,
): Promise<void> {
  const { ircd, config, session, reply } = context;
  if (session.sasl) reply(sasl.aborted());
  session.sasl = undefined;
  if (!session.login) await logInByPass(context, registration);
  if (config.accounts.requireLogin && !session.login && !session.closed) {
    const text = "Log in to connect, with SASL or PASS account:password";
    fail(context, "*", new Failure("ACCOUNT_REQUIRED", text));
    refuse(ircd, session, "not logged in", text);
  }
}

/**
 * Logs in with `PASS account:password`, unless PASS is needed for the server's password or for PAM.
 */
async function logInByPass(context: EarlyContext, registration: Registration): Promise<void> {
  const { ircd, config, session, reply } = context;
  const accounts = accountsOf(ircd);
  const isNeeded = ircd.pam ? !config.options.pamIsOptional : config.global.password !== "";
  const [, name, password] = /^([^:]+):(.*)$/s.exec(registration.password ?? "") ?? [];
  if (!accounts || isNeeded || !name) return;
  // With optional PAM, a password may just happen to hold a colon.
  if (ircd.pam && await accounts.ownerOf(foldCase(splitDevice(name).name)) === undefined) return;

  const result = await attemptLogin(
    context,
    () => findBySecret(accounts, session.address, name, password!),
  );
  const ban = result === ADDRESS_BANNED && await banOnConnecting(context);
  if (ban) return refuseBanned(ircd, session, ban);
  const refusal = result instanceof Failure ? result : logIn(context, result);
  if (refusal) {
    reply(errors.passwordMismatch());
    return drop(ircd, session, "password", `Access denied: ${refusal.text}`);
  }
  delete registration.password;
}

/**
 * The account of a client whose USER and PASS satisfied PAM: its user name, unless services or a
 * built-in account own that name.
 */
export async function accountOfPamUser(
  { ircd, config }: EarlyContext,
  name: ByteString,
): Promise<ByteString | undefined> {
  // `CloakUserToNick` hides the user name, and the account would show it.
  if (expectsServices(config) || config.options.cloakUserToNick) return undefined;
  return await accountsOf(ircd)?.ownerOf(foldCase(name)) === undefined ? name : undefined;
}

/** Whether a nick is the name of an account that this client is not logged in to. */
export async function isReserved(
  { ircd, session }: EarlyContext,
  nick: ByteString,
): Promise<boolean> {
  const owner = await accountsOf(ircd)?.ownerOf(foldCase(nick));
  return owner !== undefined && owner !== session.login?.id;
}
