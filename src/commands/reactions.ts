import { CHANNEL_MODE } from "../protocol/modes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import * as replies from "../protocol/numerics/replies.ts";
import { closeSessionsOf } from "../sessions/disconnect.ts";
import { isByServices, type Login } from "../sessions/login.ts";
import { monitorNotices } from "../sessions/monitor_notices.ts";
import { beginOperatorMode, endOperatorModes, followOperatorLogin } from "../sessions/operators.ts";
import { dropPlainSessions, followSecureMode } from "../sessions/secure_channels.ts";
import { enforceNewBan } from "../sessions/server_bans.ts";
import type { ChangeOf } from "../state/change.ts";
import type { Channel } from "../state/channel.ts";
import type { Subscriber } from "../state/live_network.ts";
import { isLocal, nameOf } from "../state/network.ts";
import { runSliced } from "../state/slices.ts";
import { isOperator, shownHost, type User, type UserId } from "../state/user.ts";
import { timeOf } from "../state/version.ts";
import { logOutSession } from "./accounts/log_in.ts";
import { sendJoinReplies } from "./channels/join_replies.ts";
import type { Ircd } from "./ircd.ts";
import { followForcedMembership } from "./linking/forced_membership.ts";
import { renewOffers } from "./registration/cap_notify.ts";

/** What follows for local users from a change, whether a command or a link caused it. */
export function reactions(ircd: Ircd): Subscriber {
  const tellMonitors = monitorNotices(ircd);
  return (change, origin) => {
    ircd.nameLists.follow(change);
    tellMonitors(change, origin);
    switch (change.kind) {
      case "joined":
        if (change.channel.modes.includes(CHANNEL_MODE.secureOnly)) {
          dropPlainSessions(ircd, change.user.id);
        }
        if (change.channel.incomplete) hideHistory(ircd, change.channel, [change.user.id]);
        return followJoin(ircd, change);
      case "channelModes":
        return followSecureMode(ircd, change);
      case "parted":
      case "kicked":
        return ircd.sessions.byUser.get(change.user.id)?.forgetHistoryStart(change.channel.key);
      case "quit":
        if (isLocal(change.user)) closeSessionsOf(ircd, change.user, change.reason);
        return;
      case "reincarnated":
        if (change.lost) hideHistory(ircd, change.channel, change.channel.members.keys());
        return;
      case "banned":
        return void runSliced(enforceNewBan(ircd, change.ban, nameOf(change.by)))
          ?.catch((error) => ircd.reportFault(error));
      case "serverAdded":
        if (change.server.hops === 1) ircd.sessions.countLinks(1);
        return ircd.saslRelay.follow(change);
      case "split":
        if (change.servers.some(({ hops }) => hops === 1)) ircd.sessions.countLinks(-1);
        return followServices(ircd, change);
      case "encapsulated":
        followForcedMembership(ircd, change);
        return followServices(ircd, change);
      case "userModes":
        if (isLocal(change.user) && isOperator(change.before) !== isOperator(change.user)) {
          (isOperator(change.user) ? beginOperatorMode : endOperatorModes)(ircd, change.user);
        }
        return sendNewHost(ircd, change.before, change.user);
      case "profile":
        if (change.before.account !== change.user.account) endServicesLogins(ircd, change.user);
        if (change.before.accountId !== change.user.accountId) {
          for (const session of ircd.sessions.of(change.user.id)) {
            followOperatorLogin(ircd, session);
          }
        }
        return sendNewHost(ircd, change.before, change.user);
    }
  };
}

/** Passes on what may concern the SASL of services, and tells clients if their offer has changed. */
function followServices(ircd: Ircd, change: ChangeOf<"encapsulated" | "split">): void {
  const before = ircd.saslRelay.offerFor(ircd.config);
  ircd.saslRelay.follow(change);
  if (`${ircd.saslRelay.offerFor(ircd.config)?.mechanisms}` === `${before?.mechanisms}`) return;
  runSliced(renewOffers(ircd, ircd.config, before))?.catch((error) => ircd.reportFault(error));
}

/** Ends the SASL logins of a user whom services have logged out, or in to another account. */
function endServicesLogins(ircd: Ircd, { id, account }: User): void {
  const isOver = (login: Login | undefined): boolean =>
    isByServices(login) && login.name !== account;
  const local = ircd.sessions.byUser.get(id);
  if (!local) return;
  if (isOver(local.login)) local.login = undefined;
  for (const session of local.sessions) if (isOver(session.login)) logOutSession(ircd, session);
}

function followJoin(ircd: Ircd, { user, channel }: ChangeOf<"joined">): void {
  for (const session of ircd.sessions.of(user.id)) {
    session.inTurn(() => sendJoinReplies(ircd, session, user, channel));
  }
}

/**
 * Lets members read a channel's history only from now on. This is for members who were never
 * checked against its modes: they come from a channel that it has replaced in a merge, or have
 * joined before its modes arrived.
 */
function hideHistory({ live, sessions }: Ircd, { key }: Channel, members: Iterable<UserId>): void {
  const stamp = live.stamp();
  // Another server's clock may be ahead, so that its earlier messages bear times later than ours.
  const start = { ...stamp, time: Math.max(stamp.time, timeOf(live.version())) };
  for (const id of members) sessions.byUser.get(id)?.startHistoryAt(key, start);
}

function sendNewHost({ config, sessions }: Ircd, before: User, user: User): void {
  const host = shownHost(user);
  if (host === shownHost(before)) return;
  for (const session of sessions.of(user.id)) {
    session.send(addressed(config.global.name, user.nick, replies.hostHidden(host)));
  }
}
