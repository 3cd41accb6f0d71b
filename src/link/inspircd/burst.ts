// The lines that make servers, users and channels known to services, in a burst or later.

import type { ByteString } from "../../protocol/bytes.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { pack } from "../../protocol/lists.ts";
import type { Message } from "../../protocol/message.ts";
import { formatModeChanges, inLines, type ModeChange } from "../../protocol/mode_changes.ts";
import { hostOfAddress, isLocalChannel } from "../../protocol/names.ts";
import { isRank } from "../../protocol/ranks.ts";
import type { Channel } from "../../state/channel.ts";
import {
  type Actor,
  channelsOf,
  findUser,
  type Network,
  serverOf,
  thisServer,
} from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import { shownHost, type User, type UserId } from "../../state/user.ts";
import { timeOf } from "../../state/version.ts";
import { listEntries, plainModes } from "../render/channels.ts";
import { serversByHops } from "../routes.ts";
import { declaredUserModes, isDeclared } from "./modes.ts";
import { seconds, type ServicesLink } from "./services_link.ts";

/** A link to services, at one moment of the network. */
export interface View extends ServicesLink {
  readonly network: Network;
  readonly now: number;
}

/** Services would count all who have 0.0.0.0 as connections from one address. */
const UNKNOWN_ADDRESS = "0";

export function line(view: View, by: Actor, command: ByteString, ...params: ByteString[]): Message {
  return { source: view.ids.of(view.network, by), command, params };
}

export function* burst(view: View): Generator<Message> {
  const { network, now } = view;
  const servers = serversByHops(network);
  yield line(view, thisServer(network), "BURST", seconds(now));
  for (const server of servers.slice(1)) yield serverLine(view, server);
  for (const user of network.users.values()) yield* introduction(view, user);
  for (const channel of network.channels.values()) {
    if (!isLocalChannel(channel.name)) yield* channelLines(view, channel, channel.members.keys());
  }
  for (const server of servers) yield line(view, server, "ENDBURST");
}

export function serverLine(view: View, server: Server): Message {
  const { name, hops, info, uplink } = server;
  const params = [name, "*", `${hops}`, view.ids.sidOf(server), info];
  return line(view, view.network.servers.get(uplink)!, "SERVER", ...params);
}

export function introduction(view: View, user: User): Message[] {
  const { network, now, ids } = view;
  const since = seconds(timeOf(user.nickVersion) || now);
  const address = user.address === undefined ? UNKNOWN_ADDRESS : hostOfAddress(user.address);
  const names = [user.nick, user.host, shownHost(user), user.username, address];
  const rest = [since, `+${declaredUserModes(user.modes)}`, user.realname];
  return [
    line(view, serverOf(network, user), "UID", ids.of(network, user), since, ...names, ...rest),
    ...credentialLines(view, undefined, user),
    ...user.away === undefined ? [] : [awayLine(view, user)],
  ];
}

/** Makes a user leave and return, in the eyes of services alone. */
export function* reintroduction(view: View, user: User): Generator<Message> {
  yield line(view, user, "QUIT", "Logging in");
  yield* introduction(view, user);
  for (const channel of channelsOf(view.network, user)) {
    if (isLocalChannel(channel.name)) continue;
    yield* (channel.members.size === 1 ? channelLines : joinLines)(view, channel, [user.id]);
  }
}

/** METADATA for a user's account and certificate, where they differ from before. */
export function credentialLines(view: View, before: User | undefined, user: User): Message[] {
  const { network, ids } = view;
  const metadata = (key: ByteString, value: ByteString): Message =>
    line(view, serverOf(network, user), "METADATA", ids.of(network, user), key, value);
  const lines: Message[] = [];
  if (user.account !== before?.account) lines.push(metadata("accountname", user.account ?? ""));
  if (user.fingerprint && user.fingerprint !== before?.fingerprint) {
    // The flags say that it is valid but not trusted. Its subject and its issuer are unknown.
    lines.push(metadata("ssl_cert", `vtrse ${user.fingerprint} * *`));
  }
  return lines;
}

export function awayLine(view: View, user: User): Message {
  return line(view, user, "AWAY", ...user.away === undefined ? [] : [seconds(view.now), user.away]);
}

/** A channel that services don't have, with some of its members. */
export function* channelLines(
  view: View,
  channel: Channel,
  members: Iterable<UserId>,
): Generator<Message> {
  const here = thisServer(view.network);
  const modes = formatModeChanges(plainModes(channel).filter(isDeclared));
  yield* joinLines(view, channel, members, modes[0] ? modes : ["+"]);
  yield* modeLines(view, here, channel, listEntries(channel).flat());
  if (!channel.topic) return;
  const { time, setter, text } = channel.topic;
  yield line(view, here, "FTOPIC", channel.name, seconds(time), setter, text);
}

export function* joinLines(
  view: View,
  channel: Channel,
  members: Iterable<UserId>,
  modes: readonly ByteString[] = ["+"],
): Generator<Message> {
  const { network, ids, times } = view;
  const start = [channel.name, `${times.of(network, channel)}`, ...modes];
  const fjoin = (list: ByteString) => line(view, thisServer(network), "FJOIN", ...start, list);
  if (channel.members.size === 0) return yield fjoin("");
  const entries = Iterator.from(members)
    .map((id) => `${channel.members.get(id)},${ids.of(network, network.users.get(id)!)}`);
  for (const list of pack(entries, roomIn(fjoin("")), " ")) yield fjoin(list);
}

/** FMODE lines for changes whose ranks name their members by nick. */
export function modeLines(
  view: View,
  by: Actor,
  channel: Channel,
  all: readonly ModeChange[],
): Message[] {
  const { network, ids, times } = view;
  const changes = all.filter(isDeclared).flatMap((change) => {
    if (!isRank(change.mode)) return change;
    const member = findUser(network, change.param ?? "");
    return member ? { ...change, param: ids.of(network, member) } : [];
  });
  const start = [channel.name, `${times.of(network, channel)}`];
  return inLines(changes).map((group) => {
    return { ...line(view, by, "FMODE", ...start, ...formatModeChanges(group)), bare: true };
  });
}

/** All of a channel's modes, list entries and ranks. */
export function allModes({ users }: Network, channel: Channel): ModeChange[] {
  const ranks = [...channel.members.entries()].flatMap(([id, held]) =>
    [...held].map((mode) => ({ add: true, mode, param: users.get(id)!.nick }))
  );
  return [...plainModes(channel), ...listEntries(channel).flat(), ...ranks];
}
