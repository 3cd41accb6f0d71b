import type { Config } from "../../config/config.ts";
import { checkPassword } from "../../host/check_password.ts";
import { addressBlock } from "../../protocol/address.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { refuseNick } from "../../rules/naming.ts";
import { wouldGainPowers } from "../../sessions/operators.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import { findUser } from "../../state/network.ts";
import type { Account } from "../../store/accounts.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import type { EarlyContext } from "../context.ts";
import { banOnConnecting } from "../registration/early_bans.ts";
import { firstRefusal, prepareEntry } from "../screening.ts";
import { ACCOUNTS_UNAVAILABLE, attemptLogin, withinLimit } from "./attempt_login.ts";
import { isSuspended } from "./check_login.ts";
import { ALREADY_LOGGED_IN } from "./log_in.ts";
import {
  CODE_LIFETIME_MS,
  codeIsMailed,
  MAIL_FAILED,
  mailCode,
  refuseEmail,
  sendsMail,
} from "./mail.ts";
import { accountsOf } from "./offered.ts";
import { refusePassword } from "./password_rules.ts";

export const NAME_TAKEN = new Failure("ACCOUNT_EXISTS", "That name is taken");

const TOO_MANY_ACCOUNTS = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Too many new accounts from your address; try again later",
);

/** An account that a user has just made. */
interface NewAccount {
  readonly account: Account;
  /** What to tell them about the code for their e-mail address, if one was to be mailed. */
  readonly aboutMail?: ByteString;
}

/**
 * Makes an account named after the client's nick, which `given` repeats or leaves as `*`. With
 * `RequireEmail` it is unverified, and otherwise ready for `logIn`. Throws if the store fails.
 */
export async function registerAccount(
  context: EarlyContext,
  given: ByteString,
  offeredEmail: ByteString | undefined,
  password: ByteString,
): Promise<NewAccount | Failure> {
  const { ircd, config, session, network } = context;
  const { requireEmail } = config.accounts;
  const name = session.nickIn(network());
  const email = requireEmail ? offeredEmail ?? "" : sendsMail(config) ? offeredEmail : undefined;
  const refusal = await refuseRegistration(context, name, given) ??
    (email === undefined ? undefined : refuseEmail(email)) ?? refusePassword(password);
  if (refusal) return refusal;
  if (session.closed) return ACCOUNTS_UNAVAILABLE;

  const work = () => create(context, name, password);
  const account = await withinLimit(context, "newAccounts", TOO_MANY_ACCOUNTS, work, Boolean);
  if (!account || account instanceof Failure) return account ?? NAME_TAKEN;
  ircd.log.info(`${session.address} made the account ${toText(name)}`);
  if (email === undefined) return { account };

  const purpose = requireEmail ? "registration" : "address";
  const sent = await mailCode(ircd, account, purpose, email).catch(whenStoreFails(() => false));
  if (sent) return { account, aboutMail: codeIsMailed(email) };
  if (!requireEmail) return { account, aboutMail: MAIL_FAILED.text };
  await ircd.accounts!.remove(account.id);
  return MAIL_FAILED;
}

/** Why no account may have a name, whoever makes it. */
export function refuseAccountName(name: ByteString, config: Config): Failure | undefined {
  if (isServiceName(name)) return new Failure("BAD_ACCOUNT_NAME", "That is the name of a service");
  const reason = refuseNick(name, config)?.params.at(-1);
  if (reason === undefined) return undefined;
  return new Failure("BAD_ACCOUNT_NAME", `An account's name must be a valid nick: ${reason}`);
}

async function refuseRegistration(
  context: EarlyContext,
  nick: ByteString,
  given: ByteString,
): Promise<Failure | undefined> {
  const { ircd, config, session, user, network } = context;
  if (!accountsOf(ircd) || !config.accounts.registration) {
    return new Failure("TEMPORARILY_UNAVAILABLE", "This server doesn't let users make accounts");
  }
  if (!user && !await mayRegisterEarly(context)) {
    return new Failure("COMPLETE_CONNECTION_REQUIRED", "Finish connecting first");
  }
  const wanted = nick === "*" ? session.registration?.refusedNick : nick;
  // Nobody may register the nick that a guest is using.
  if (wanted !== undefined && (wanted !== nick || findUser(network(), nick)?.id !== user?.id)) {
    return new Failure("ACCOUNT_EXISTS", "Someone is using that nick", wanted);
  }
  if (nick === "*") return new Failure("NEED_NICK", "Choose a nick first");
  if (session.login) return ALREADY_LOGGED_IN;
  if (given !== "*" && !sameName(given, nick)) {
    const shown = isWord(given) ? given : "*";
    return new Failure("ACCOUNT_NAME_MUST_BE_NICK", "An account is named after your nick", shown);
  }
  if (wouldGainPowers(config, user, nick)) return NAME_TAKEN;
  await prepareEntry(context);
  return refuseAccountName(nick, config) ?? refusePamName(context, nick) ??
    firstRefusal(context, (screens) => screens.refuseAccount?.(context));
}

/**
 * Refuses a name under which another user is logged in through PAM. Links carry only an account's
 * name, so other servers would file that user's messages under the new account.
 */
export function refusePamName(
  { ircd, network, user }: EarlyContext,
  name: ByteString,
): Failure | undefined {
  if (!ircd.pam || sameName(user?.account ?? "", name)) return undefined;
  return network().users.some(({ account }) => sameName(account ?? "", name))
    ? NAME_TAKEN
    : undefined;
}

/**
 * Whether a client that is still connecting may make an account. It may not if a ban, the server's
 * password or PAM could still turn it away.
 */
async function mayRegisterEarly(context: EarlyContext): Promise<boolean> {
  const { ircd, config, session } = context;
  if (!config.accounts.registerBeforeConnect || await banOnConnecting(context)) return false;
  if (ircd.pam) return config.options.pamIsOptional;
  const expected = config.global.password;
  const given = session.registration?.password;
  if (expected === "" || given === undefined) return expected === "";
  const verdict = await checkPassword(expected, given, session.address);
  // A wrong password is logged as a refusal, because the answer lets a client guess at it.
  if (verdict === "wrong") logRefusal(ircd, session, "bad password");
  return verdict === "right";
}

/** Undefined if the name is taken. */
async function create(
  context: EarlyContext,
  name: ByteString,
  password: ByteString,
): Promise<Account | undefined> {
  const { ircd, config, session } = context;
  const accounts = ircd.accounts!;
  const [folded, client] = [foldCase(name), addressBlock(session.address)];
  // The name is looked up first. A taken name isn't charged to the address, so it must not cost a
  // hash.
  const holder = await accounts.find(folded);
  if (holder) {
    // Someone who has mistyped their e-mail address registers again, with the same password.
    if (holder.verifyBy === undefined || isSuspended(holder, ircd.clock.now())) return undefined;
    const own = await attemptLogin(context, () => accounts.authenticate(folded, password, client));
    if (own instanceof Failure || own.verifyBy === undefined) return undefined;
    await accounts.remove(own.id);
  }
  const verifyBy = config.accounts.requireEmail
    ? ircd.clock.now() + CODE_LIFETIME_MS.registration
    : undefined;
  return await accounts.create(folded, name, password, { client, verifyBy });
}
