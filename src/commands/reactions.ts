import { addressed, type Numeric } from "../protocol/numerics/numeric.ts";
import * as replies from "../protocol/numerics/replies.ts";
import { coversUser } from "../rules/server_bans.ts";
import { drop, hangUp } from "../sessions/disconnect.ts";
import type { ChangeOf } from "../state/change.ts";
import type { Subscriber } from "../state/live_network.ts";
import { isLocal, nameOf } from "../state/network.ts";
import { shownHost, type User } from "../state/user.ts";
import { channelGreeting } from "./channels/greeting.ts";
import { NameLists } from "./channels/name_lists.ts";
import type { Ircd } from "./ircd.ts";
import { monitorNotices } from "./queries/monitor_notices.ts";

/** What follows for local users from a change, whether a command or a link caused it. */
export function reactions(ircd: Ircd): Subscriber {
  const tellMonitors = monitorNotices(ircd);
  const nameLists = new NameLists();
  return (change, origin) => {
    nameLists.follow(change);
    tellMonitors(change, origin);
    switch (change.kind) {
      case "joined":
        return greet(ircd, change, nameLists);
      case "quit":
        return seeOff(ircd, change);
      case "banned":
        return enforceBan(ircd, change);
      case "serverAdded":
        if (change.server.hops === 1) ircd.sessions.countLinks(1);
        return;
      case "split":
        if (change.servers.some(({ hops }) => hops === 1)) ircd.sessions.countLinks(-1);
        return;
      case "userModes":
      case "profile": {
        const host = shownHost(change.user);
        if (host !== shownHost(change.before)) tell(ircd, change.user, [replies.hostHidden(host)]);
      }
    }
  };
}

function tell(ircd: Ircd, user: User, numerics: Iterable<Numeric>): void {
  const session = ircd.sessions.byUser.get(user.id);
  if (!session) return;
  for (const numeric of numerics) {
    session.send(addressed(ircd.config.global.name, user.nick, numeric));
  }
}

function greet(ircd: Ircd, { user, channel }: ChangeOf<"joined">, nameLists: NameLists): void {
  const session = ircd.sessions.byUser.get(user.id);
  if (!session) return;
  const { config, live: { network } } = ircd;
  const { capabilities } = session;
  ircd.history?.markers.greet(session, channel.name);
  tell(ircd, user, channelGreeting({ config, network, user, capabilities }, channel, nameLists));
}

function seeOff(ircd: Ircd, { user, reason }: ChangeOf<"quit">): void {
  if (!isLocal(user)) return;
  const session = ircd.sessions.byUser.get(user.id);
  if (session) {
    // Whatever else ends a session has hung up before the QUIT.
    if (!session.closed) ircd.usage.countDrop("killed");
    hangUp(ircd, session, reason, user);
    ircd.delivery.monitors.clear(session);
  }
  ircd.sessions.byUser.delete(user.id);
  const { nick, username, host } = user;
  ircd.delivery.notify("c", `Client exiting: ${nick} (${username}@${host}) [${reason}]`);
}

function enforceBan(ircd: Ircd, { by, ban }: ChangeOf<"banned">): void {
  const reason = `${ban.scope}-Line by "${nameOf(by)}": "${ban.reason}"`;
  for (const session of ircd.sessions.byUser.values()) {
    const user = session.userIn(ircd.live.network());
    if (user && coversUser(ban.mask, user)) drop(ircd, session, "banned", reason);
  }
}
