import { LIMITS } from "../../protocol/limits.ts";
import { toRanks } from "../../protocol/ranks.ts";
import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import { type Change, changed, type Outcome } from "../change.ts";
import { type Channel, createChannel } from "../channel.ts";
import type { EventOf } from "../event.ts";
import { findActor, findChannel, type Network } from "../network.ts";
import type { Invitation, User } from "../user.ts";
import { putChannel, putMembers, replaceUser } from "./records.ts";

export function join(
  network: Network,
  event: EventOf<"join" | "joinAll">,
  stamp: Stamp,
): Outcome | undefined {
  const entered = findChannel(network, event.name) ?? createChannel(event.name, "", stamp);
  const users: User[] = [];
  const members = entered.members.withMutations((members) => {
    for (const { user: id, ranks } of event.kind === "join" ? [event] : event.entrants) {
      const before = network.users.get(id);
      if (!before || members.has(id)) continue;
      members.set(id, toRanks(ranks));
      const invitations = otherInvitations(before, entered);
      users.push({ ...before, channels: before.channels.concat(entered.key), invitations });
    }
  });
  if (users.length === 0) return;
  const channel = { ...entered, members };
  const by = event.kind === "join" ? undefined : network.servers.get(event.by);
  const changes = users.map((user, index): Change => {
    const own = index === 0 ? stamp : derivedStamp(stamp, user.nick);
    const ranks = members.get(user.id)!;
    return { kind: "joined", stamp: own, user, channel, ranks, by, group: users };
  });
  return { network: putChannel(putMembers(network, users), channel), changes };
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
  const channel = { ...left, members: left.members.delete(user.id) };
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
  const by = network.users.get(event.by);
  const before = network.users.get(event.user);
  if (!by || !before) return;
  const channel = findChannel(network, event.name);
  const user = channel ? withInvitation(before, channel, event.admits) : before;
  const name = channel?.name ?? event.name;
  const next = replaceUser(network, before, user);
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
