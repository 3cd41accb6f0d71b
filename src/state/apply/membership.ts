import { LIMITS } from "../../protocol/limits.ts";
import { toRanks } from "../../protocol/ranks.ts";
import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import { type Change, changed, channelUpdate, type Outcome } from "../change.ts";
import { type Channel, createChannel } from "../channel.ts";
import type { Admission, Entrant, EventOf } from "../event.ts";
import { findActor, findChannel, type Network } from "../network.ts";
import type { Server } from "../server.ts";
import type { Invitation, User } from "../user.ts";
import type { Version } from "../version.ts";
import { putChannel, putMembers, replaceUser } from "./records.ts";

export function join(
  network: Network,
  event: EventOf<"join" | "joinAll">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const before = findChannel(network, event.name);
  const entered = before ?? createChannel(event.name, "", stamp, version);
  const by = event.kind === "join" ? undefined : network.servers.get(event.by);
  const entrants = event.kind === "join" ? [event] : event.entrants;
  const { channel, users, joins } = admit(network, entered, entrants, by, stamp, event.admission);
  if (users.length === 0) return;
  const news = { entrants: users, whole: !before };
  const changes = [...joins, channelUpdate(stamp, by ?? users[0]!, before, channel, news)];
  return { network: putChannel(putMembers(network, users), channel), changes };
}

/** A channel with new members, their records and their JOINs. The caller stores the records. */
export function admit(
  network: Network,
  entered: Channel,
  entrants: readonly Entrant[],
  by: Server | undefined,
  stamp: Stamp,
  admission?: Admission,
): { channel: Channel; users: User[]; joins: Change[] } {
  const users: User[] = [];
  const members = entered.members.withMutations((members) => {
    for (const { user: id, ranks } of entrants) {
      const before = network.users.get(id);
      if (!before || members.has(id)) continue;
      members.set(id, toRanks(ranks));
      const invitations = otherInvitations(before, entered);
      users.push({ ...before, channels: before.channels.concat(entered.key), invitations });
    }
  });
  const channel = users.length ? { ...entered, members } : entered;
  const joins = users.map((user, index): Change => {
    const own = index === 0 ? stamp : derivedStamp(stamp, user.nick);
    const ranks = members.get(user.id)!;
    return { kind: "joined", stamp: own, user, channel, ranks, by, group: users, admission };
  });
  return { channel, users, joins };
}

export function leave(
  network: Network,
  event: EventOf<"part" | "kick">,
  stamp: Stamp,
): Outcome | undefined {
  const before = network.users.get(event.user);
  const left = network.channels.get(event.channel);
  if (!before || !left?.members.has(before.id)) return;
  const user = { ...before, channels: before.channels.filter((key) => key !== left.key) };
  const channel = {
    ...left,
    members: left.members.delete(user.id),
    rankSettings: left.rankSettings.delete(user.id),
  };
  const next = putChannel(replaceUser(network, before, user), channel);
  const departure = { stamp, user, channel, reason: event.reason };
  if (event.kind === "part") return changed(next, { kind: "parted", ...departure });
  const by = findActor(network, event.by);
  return by && changed(next, { kind: "kicked", by, ...departure });
}

export function invite(
  network: Network,
  event: EventOf<"invite">,
  stamp: Stamp,
): Outcome | undefined {
  const by = event.by === undefined ? undefined : network.users.get(event.by);
  const before = network.users.get(event.user);
  if (!before || by?.id !== event.by) return;
  const channel = findChannel(network, event.name);
  const user = channel ? withInvitation(before, channel, event.admits) : before;
  const name = channel?.name ?? event.name;
  const next = replaceUser(network, before, user);
  if (!by) return { network: next, changes: [] };
  return changed(next, { kind: "invited", stamp, by, user, name, channel });
}

function withInvitation(user: User, channel: Channel, admits: boolean): User {
  const invitation = { channel: channel.key, incarnation: channel.incarnation, admits };
  const all = [...otherInvitations(user, channel), invitation];
  return { ...user, invitations: all.slice(-LIMITS.invitations) };
}

function otherInvitations({ invitations }: User, { key }: Channel): readonly Invitation[] {
  return invitations.length ? invitations.filter(({ channel }) => channel !== key) : invitations;
}
