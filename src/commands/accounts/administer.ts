// What IRC operators do to other people's accounts. The caller has checked that they may. Each
// function is logged, and throws a `StoreError` if the store fails.

import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { wouldGainPowers } from "../../sessions/operators.ts";
import { FOREVER } from "../../store/account_details.ts";
import type { Account, Accounts } from "../../store/accounts.ts";
import type { Context } from "../context.ts";
import { describeSuspension, isSuspended } from "./check_login.ts";
import { NAME_TAKEN, refuseAccountName, refusePamName } from "./new_account.ts";
import { storePassword } from "./own_account.ts";
import { refusePassword } from "./password_rules.ts";
import { recheckLogins } from "./recheck_logins.ts";

export const UNKNOWN_ACCOUNT = new Failure("UNKNOWN_ACCOUNT", "That name is not registered");

const OPERATOR_ACCOUNT = new Failure(
  "NO_PRIVILEGES",
  "That account belongs to an IRC operator who has privileges that you lack",
);

const PASSWORD_REQUIRED = new Failure(
  "PASSWORD_REQUIRED",
  "That account belongs to an IRC operator: log in with your password, not with a device token",
);

/**
 * Refuses an account whose login gives privileges that the asker lacks. Otherwise the privilege
 * `accounts` would lead to all others. An operator by a device token is refused every operator's
 * account, so that revoking a stolen token ends the thief's powers.
 */
function refuseTakeover({ config, session, user }: Context, name: ByteString): Failure | undefined {
  if (wouldGainPowers(config, user, name)) return OPERATOR_ACCOUNT;
  const { login, operatorByLogin } = session;
  const isByToken = operatorByLogin && login?.id !== undefined && login.tokenId !== undefined;
  const isOperators = config.operators.some(({ account }) => sameName(account, name));
  return isByToken && isOperators ? PASSWORD_REQUIRED : undefined;
}

/** Makes an account that needs no e-mail, even where users may not make their own. */
export async function registerFor(
  context: Context,
  name: ByteString,
  password: ByteString,
): Promise<ByteString | Failure> {
  const refusal = refuseAccountName(name, context.config) ?? refusePamName(context, name) ??
    refuseTakeover(context, name) ?? refusePassword(password);
  if (refusal) return refusal;
  if (!await context.ircd.accounts!.create(foldCase(name), name, password)) return NAME_TAKEN;
  logAction(context, `made the account ${name}`);
  return `Registered ${name}`;
}

/** Gives an account a new password, which ends its sessions and device tokens. */
export function replacePassword(
  context: Context,
  name: ByteString,
  password: ByteString,
): Promise<ByteString | Failure> {
  return withAccount(context, name, async (account) => {
    const refusal = refuseTakeover(context, account.name) ?? refusePassword(password);
    if (refusal) return refusal;
    if (!await storePassword(context, account.id, password)) return UNKNOWN_ACCOUNT;
    logAction(context, `changed the password of ${account.name}`);
    await recheckLogins(context.ircd, account.id);
    return `Changed the password of ${account.name}`;
  });
}

/** Keeps an account from logging in, for some seconds or without end, and disconnects its users. */
export function suspend(
  context: Context,
  name: ByteString,
  seconds: number | undefined,
  reason: ByteString,
): Promise<ByteString | Failure> {
  const { ircd } = context;
  return withAccount(context, name, async (account, accounts) => {
    const suspension = { until: seconds ? ircd.clock.now() + seconds * 1000 : FOREVER, reason };
    await accounts.details.suspend(account.id, suspension);
    logAction(context, `suspended the account ${account.name}${describeSuspension(suspension)}`);
    await recheckLogins(ircd, account.id);
    return `Suspended ${account.name}${describeSuspension(suspension)}`;
  });
}

/** Ends a suspension. */
export function unsuspend(context: Context, name: ByteString): Promise<ByteString | Failure> {
  return withAccount(context, name, async (account, accounts) => {
    if (!isSuspended(account, context.ircd.clock.now())) {
      return new Failure("NOT_SUSPENDED", "That account has no suspension");
    }
    await accounts.details.unsuspend(account.id);
    logAction(context, `ended the suspension of ${account.name}`);
    return `${account.name} may log in again`;
  });
}

async function withAccount<T>(
  { ircd }: Context,
  name: ByteString,
  work: (account: Account, accounts: Accounts) => Promise<T>,
): Promise<T | Failure> {
  const account = await ircd.accounts!.find(foldCase(name));
  return account ? await work(account, ircd.accounts!) : UNKNOWN_ACCOUNT;
}

/** At the level `info`, since notices also go to &SERVER, which anyone may join. */
function logAction({ ircd, session, user }: Context, action: ByteString): void {
  ircd.log.info(toText(`The operator ${user.nick} from ${session.address} ${action}`));
}
