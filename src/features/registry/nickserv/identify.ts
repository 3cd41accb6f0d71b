// Logging in, and taking back a nick. Bots act on words in these replies: "incorrect" or "denied"
// makes Limnoria erase its password, and "killed" or "is not" makes it ask for its nick. So the
// replies quote no name, which might hold such a word.

import { UNKNOWN_ACCOUNT } from "../../../commands/accounts/administer.ts";
import { attemptLogin, WRONG_PASSWORD } from "../../../commands/accounts/attempt_login.ts";
import { findBySecret } from "../../../commands/accounts/check_login.ts";
import { ALREADY_LOGGED_IN, logIn } from "../../../commands/accounts/log_in.ts";
import { findAttachment, isUser } from "../../../commands/attaching/find_attachment.ts";
import type { Answer, Result, ServiceContext } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { takeNick } from "../../../commands/registration/nick.ts";
import { ACCOUNT_REQUIRED, serviceNotice } from "../../../commands/services/service.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { foldCase, sameName } from "../../../protocol/fold_case.ts";
import { disconnect, removeUser } from "../../../sessions/disconnect.ts";
import { splitDevice } from "../../../sessions/login.ts";
import { findUser } from "../../../state/network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import type { User } from "../../../state/user.ts";

const ACCEPTED = "Password accepted - you are now recognized";

/** Words a failure of an account's operation for NickServ. Only a wrong password is "incorrect". */
export function wordedForBots<T>(result: T | Failure): T | Failure {
  if (!(result instanceof Failure)) return result;
  if (result === WRONG_PASSWORD) return new Failure(result.code, "Password incorrect");
  // An operator's reason for a suspension may hold any word.
  const text = result.text.replace(/incorrect/gi, "wrong").replace(/denied/gi, "refused")
    .replace(/is not(?! registered)/gi, "isn't");
  return new Failure(result.code, text);
}

/** Tells a user how to log in, if they wanted a nick that belongs to an account. */
export function explainReservedNick({ ircd, config, session, network, send }: Context): void {
  const { login, wantedNick } = session;
  if (login || wantedNick === undefined) return;
  if (ircd.accounts!.knownOwnerOf(foldCase(wantedNick)) === undefined) return;
  const text = "The nickname that you asked for is registered. If it is yours, log in with: " +
    "/msg NickServ IDENTIFY <password>";
  send(serviceNotice(config, "NickServ", session.nickIn(network()), text));
}

/** IDENTIFY. Without a name it is for the nick that the user has or, failing that, had asked for. */
export async function identify(
  context: ServiceContext,
  given: ByteString | undefined,
  secret: ByteString,
): Promise<Answer> {
  const { ircd, session, user, tell } = context;
  if (session.login) return ALREADY_LOGGED_IN;
  const isOwnNickReserved = ircd.accounts!.knownOwnerOf(foldCase(user.nick)) !== undefined;
  const name = given ?? (isOwnNickReserved ? user.nick : session.wantedNick ?? user.nick);
  const refusal = await logInAs(context, name, secret);
  if (refusal) return refusal;
  tell(ACCEPTED);
  const { wantedNick } = session;
  if (wantedNick === undefined || !sameName(wantedNick, splitDevice(name).name)) return;
  const holder = findUser(context.network(), wantedNick);
  const asker = session.userIn(context.network());
  const mayHaveIt = !holder || holder.id === asker?.id ||
    isUser(findAttachment(context, wantedNick, asker));
  if (mayHaveIt) return takeBack(context, wantedNick);
  return "Another connection has your nick. To end it: /msg NickServ REGAIN <nick>";
}

async function logInAs(
  context: ServiceContext,
  name: ByteString,
  secret: ByteString,
): Promise<Failure | undefined> {
  const { ircd, session } = context;
  const accounts = ircd.accounts!;
  // A linked server may have logged the user in.
  if (context.user.account !== undefined) return ALREADY_LOGGED_IN;
  // Which names are registered is no secret, since their nicks are refused.
  if (!await accounts.find(foldCase(splitDevice(name).name))) return UNKNOWN_ACCOUNT;
  const check = () => findBySecret(accounts, session.address, name, secret);
  const account = await attemptLogin(context, check);
  if (account instanceof Failure) return wordedForBots(account);
  return wordedForBots(logIn(context, account));
}

function takeBack(context: ServiceContext, nick: ByteString): Result {
  const user = context.session.userIn(context.network());
  if (user) return takeNick({ ...context, user }, nick);
}

/** GHOST, and with `regain` REGAIN. A password logs the user in to the account of that name first. */
export async function ghost(
  context: ServiceContext,
  nick: ByteString,
  secret: ByteString | undefined,
  regain: boolean,
): Promise<Answer> {
  const { session, network, tell } = context;
  if (!session.login && secret !== undefined) {
    const refusal = await logInAs(context, nick, secret);
    if (refusal) return refusal;
    tell(ACCEPTED);
  }
  const own = session.login;
  if (session.closed || own?.id === undefined) return ACCOUNT_REQUIRED;
  const holder = findUser(network(), nick);
  if (holder?.service || (!sameName(nick, own.name) && holder?.accountId !== own.id)) {
    return new Failure("NOT_YOURS", "That nick belongs to neither your account nor its users");
  }
  if (holder?.id === session.userId) return "You have that nick already";
  if (holder) tell(endGhost(context, holder));
  else if (!regain) tell("That nick is not online");
  // A user of the account may have had a nick that is another account's by now.
  const owner = context.ircd.accounts!.knownOwnerOf(foldCase(nick)) ?? own.id;
  if (regain && owner === own.id) return takeBack(context, nick);
}

function endGhost({ ircd, user }: ServiceContext, holder: User): ByteString {
  const reason = `GHOST command used by ${user.nick}`;
  const local = ircd.sessions.byUser.get(holder.id);
  if (!local) {
    ircd.live.commit({ kind: "quit", user: holder.id, reason, killer: THIS_SERVER });
  } else if (!local.staysOnline) {
    removeUser(ircd, holder, reason);
  } else {
    // Such a user is meant to outlast their connections, with their channels.
    for (const session of local.sessions) disconnect(ircd, session, reason);
    return "The ghost's connections have been killed. The user stays online";
  }
  return "The ghost has been killed";
}
