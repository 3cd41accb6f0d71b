import { type ByteString, toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { refuseReservedNick } from "../../rules/naming.ts";
import { refuse, refuseBanned, refuseBusy, turnAway } from "../../sessions/refuse.ts";
import { prepareBanCheck } from "../../sessions/server_bans.ts";
import type { Registration } from "../../sessions/session.ts";
import { findUser } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import { accountOfPamUser, finishLogin, isReserved } from "../accounts/login_at_connect.ts";
import { attachAtConnect } from "../attaching/attach_session.ts";
import { findAttachment, isUser } from "../attaching/find_attachment.ts";
import type { Result } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import { firstRefusal, prepareEntry } from "../screening.ts";
import { checkEntry } from "./check_entry.ts";
import { withDefaultModes } from "./default_modes.ts";
import { describeUser } from "./describe_user.ts";
import { spareNick } from "./free_nicks.ts";
import { welcome } from "./welcome.ts";

/** Makes a user of a client, if it has now said all that it must. */
export async function completeRegistration(context: EarlyContext): Promise<void> {
  const { ircd, session, commit } = context;
  const { registration } = session;
  if (!registration?.userLine || registration.nick === undefined || registration.negotiating) {
    return;
  }
  if (!hasAnsweredPing(context, registration)) return;

  const { nick, userLine: claimed } = registration;
  const [lookups = {}] = await Promise.all([registration.lookups, prepareEntry(context)]);
  await finishLogin(context, registration);
  if (session.closed) return;
  const { verdict, userLine } = await checkEntry(context, claimed, registration.password, lookups);
  const pamAccount = verdict === "identified"
    ? await accountOfPamUser(context, userLine.name)
    : undefined;
  const describe = (): User => describeUser(context, nick, userLine, lookups, verdict, pamAccount);
  const banOn = await prepareBanCheck(ircd, describe);
  const reserved = await isReserved(context, nick);
  if (session.closed) return;
  if (verdict === "refused") {
    return refuse(ircd, session, "bad password", "Access denied: Bad password?", "password");
  }
  if (verdict === "busy") {
    return refuseBusy(ircd, session);
  }
  const user = describe();
  const attachment = reserved ? undefined : findAttachment(context, nick, user);
  const refusal = isUser(attachment) ? undefined : refuseOwnUser(context, nick, reserved);
  if (refusal) return turnDown(context, nick, refusal, attachment as Numeric | Failure | undefined);
  const ban = banOn(user);
  if (ban) return refuseBanned(ircd, session, ban);
  const objection = firstRefusal(context, (screens) => screens.refuseEntry?.(context, user));
  if (objection) return turnAway(ircd, session, objection);

  if (isUser(attachment)) return await attachAtConnect(context, user, attachment);
  ircd.sessions.bind(session, ircd.sessions.addUser(user.id, session.login));
  commit({ kind: "introduce", user: withDefaultModes(user, context.config) });
  if (session.away !== undefined) commit({ kind: "away", user: user.id, text: session.away });
  ircd.log.info(`${toText(shownMask(user))} from ${session.address} registered`);
  const who = `${nick} (${user.username}@${user.host})`;
  ircd.delivery.notify(
    USER_MODE.connectNotices,
    `Client connecting: ${who} [${session.address}] - User`,
  );
  await welcome({ ...context, user });
}

/** Since the nick was claimed, a reload may have reserved it or a link may have brought it in. */
function refuseOwnUser(
  { ircd, network }: EarlyContext,
  nick: ByteString,
  reserved: boolean,
): Numeric | undefined {
  return refuseReservedNick(nick, undefined, ircd.config) ??
    (reserved ? errors.nickReserved(nick) : findUser(network(), nick) && errors.nickInUse(nick));
}

/** Goes on with a spare nick if there is one, or asks the client for another. */
function turnDown(
  context: EarlyContext,
  nick: ByteString,
  refusal: Numeric,
  whyNotAttached: Numeric | Failure | undefined,
): Result {
  const { ircd, session, reply } = context;
  session.wantedNick ??= nick;
  if (findUser(context.network(), nick)) session.registration!.refusedNick = nick;
  if (whyNotAttached instanceof Failure) reply(replies.notice(whyNotAttached.text));
  const isFinal = whyNotAttached !== undefined && !(whyNotAttached instanceof Failure);
  const spare = isFinal ? undefined : spareNick(context, nick);
  ircd.sessions.claimNick(session, spare);
  return spare ? completeRegistration(context) : reply(isFinal ? whyNotAttached : refusal);
}

function hasAnsweredPing({ config, send }: EarlyContext, registration: Registration): boolean {
  if (!config.options.requireAuthPing || registration.authPing === true) return true;
  if (registration.authPing === undefined) {
    registration.authPing = String(crypto.getRandomValues(new Uint32Array(1))[0]);
    send({ command: "PING", params: [registration.authPing] });
  }
  return false;
}
