import { reduce } from "../../delivery/announcement.ts";
import { line } from "../../delivery/envelope.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import { attach, unbind } from "../../sessions/attach.ts";
import { followOperatorLogin } from "../../sessions/operators.ts";
import { hostsOf } from "../../sessions/session.ts";
import type { Channel } from "../../state/channel.ts";
import { channelsOf } from "../../state/network.ts";
import { shownHost, shownMask, type User } from "../../state/user.ts";
import { joinChannel, prepareNames } from "../channels/join.ts";
import { sendJoinReplies } from "../channels/join_replies.ts";
import type { Context, EarlyContext } from "../context.ts";
import { runCharged } from "../pace.ts";
import { greet } from "../registration/welcome.ts";
import { findAttachment, isUser } from "./find_attachment.ts";

/** Attaches a client that has finished its registration, and welcomes it as that user. */
export function attachAtConnect(context: EarlyContext, asker: User, target: User): Promise<void> {
  const { ircd, session } = context;
  const since = attachAs(context, asker, target);
  const attached = { ...context, user: session.userIn(context.network())! };
  const work = async (): Promise<void> => {
    await greet(attached);
    await sendState(attached, [], since);
  };
  return session.catchUp(work, (error) => ircd.reportFault(error));
}

/**
 * Attaches a client that is a user already, if it may have that nick. Its former user quits, and
 * the user that it attaches to joins the channels that only the former was in.
 */
export async function attachInstead(context: Context, nick: ByteString): Promise<void> {
  const { ircd, session, network } = context;
  let left: Channel[] = [];
  await session.catchUp(() => {
    const former = session.userIn(network());
    const target = former && !session.closed ? findAttachment(context, nick, former) : undefined;
    if (!former || !isUser(target)) return;
    left = channelsOf(network(), former).filter(({ members }) => !members.has(target.id));
    const since = move(context, former, target, left);
    return sendState({ ...context, user: session.userIn(network())! }, former.channels, since);
  }, (error) => ircd.reportFault(error));
  for (const { name, password = "" } of left) {
    const user = session.userIn(network());
    if (user && !session.closed) await joinChannel({ ...context, user }, name, password);
  }
}

function move(context: Context, former: User, target: User, left: readonly Channel[]): Stamp {
  const { ircd, session, send } = context;
  const source = shownMask(former);
  for (const { name } of left) send({ source, command: "PART", params: [name, former.nick] });
  send({ source, command: "NICK", params: [target.nick] });
  unbind(ircd, session, former);
  const since = attachAs(context, former, target);
  // The QUIT follows the attaching, so that this client too sees its former nick leave its channels.
  ircd.live.commit({ kind: "quit", user: former.id, reason: `Now ${target.nick}` });
  return since;
}

/** Gives the stamp from which the session hears everything live. */
function attachAs({ ircd, session }: EarlyContext, asker: User, target: User): Stamp {
  session.hosts ??= hostsOf(asker);
  session.wantedNick = undefined;
  attach(ircd, session, target);
  ircd.log.info(`${session.address} attached to ${toText(target.nick)}`);
  const who = `${target.nick} (${asker.username}@${asker.host})`;
  ircd.delivery.notify(USER_MODE.connectNotices, `Client attaching: ${who} [${session.address}]`);
  return ircd.live.stamp();
}

/**
 * Tells a session of its user's modes and channels, but for those that it knows. The context has the
 * user as they were when it attached: later changes are waiting to be delivered.
 */
async function sendState(context: Context, known: readonly Folded[], since: Stamp): Promise<void> {
  const { ircd, session, user, reply, send } = context;
  const modes = user.modes.replace(USER_MODE.away, "");
  if (modes) send({ source: shownMask(user), command: "MODE", params: [user.nick, `+${modes}`] });
  if (shownHost(user) !== user.host) reply(replies.hostHidden(shownHost(user)));
  for (const key of user.channels) {
    if (!known.includes(key) && !session.closed) await sendChannel(context, key, since);
  }
  for (const feature of ircd.features.active) await feature.onAttach?.(context, since);
  followOperatorLogin(ircd, session);
}

async function sendChannel(context: Context, key: Folded, since: Stamp): Promise<void> {
  const { ircd, network, session, user } = context;
  const before = network().channels.get(key);
  if (!before) return;
  await context.stream([]);
  for (const feature of ircd.features.active) await feature.beforeJoin?.(context, before.name);
  await runCharged(context, prepareNames(context, network().channels.get(key)));
  const channel = network().channels.get(key) ?? before;
  const params = [channel.name, user.account ?? "*", user.realname];
  const join = line(derivedStamp(since, `${user.channels.indexOf(key)}`), user, "JOIN", params);
  for (const message of reduce(join, session.capabilities)) session.send(message);
  sendJoinReplies(ircd, session, user, channel);
}
