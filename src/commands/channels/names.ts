import type { ByteString } from "../../protocol/bytes.ts";
import { CAP } from "../../protocol/capabilities.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { distinctNames, pack } from "../../protocol/lists.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes } from "../../protocol/ranks.ts";
import { seesMember } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, type Network } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext } from "../context.ts";

export type Viewer = Pick<QueryContext, "config" | "network" | "user" | "capabilities">;

export const names = query({
  name: "NAMES",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  help:
    "NAMES [<channel>[,...] [<server>]]\nList the members of channels, or everyone whom you can see.",
  run(context, [list = ""]) {
    // The whole reply walks one snapshot, however slowly it is read.
    const snapshot = context.network();
    const viewer = { ...context, network: () => snapshot };
    const names = distinctNames(list);
    return context.stream(names.length ? namesOf(viewer, names) : allNames(viewer));
  },
});

export function memberNames(viewer: Viewer, channel: Channel): Iterable<Numeric> {
  const symbol = channel.modes.includes("s") ? "@" : "=";
  return packNames(viewer, symbol, channel.name, visibleMembers(viewer, viewer.network(), channel));
}

function* namesOf(viewer: Viewer, list: ByteString[]): Generator<Numeric> {
  for (const name of list) {
    const channel = findChannel(viewer.network(), name);
    if (channel) yield* memberNames(viewer, channel);
    yield replies.endOfNames(name);
  }
}

function* allNames(viewer: Viewer): Generator<Numeric> {
  const { users, channels } = viewer.network();
  for (const channel of channels.values()) yield* memberNames(viewer, channel);
  if (!viewer.config.options.morePrivacy) {
    // Members of secret channels alone are listed too: their absence would give them away.
    const loners = Iterator.from(users.values()).filter((user) =>
      !user.service && !user.modes.includes("i") &&
      !user.channels.some((key) => seesMember(viewer.user, channels.get(key)!, user, viewer.config))
    );
    yield* packNames(viewer, "*", "*", loners.map((user) => nameFor(viewer, user)));
  }
  yield replies.endOfNames("*");
}

function* visibleMembers(
  viewer: Viewer,
  network: Network,
  channel: Channel,
): Generator<ByteString> {
  const allRanks = (viewer.capabilities & CAP["multi-prefix"]) !== 0;
  const inside = channel.members.has(viewer.user.id);
  for (const [id, ranks] of channel.members) {
    const member = network.users.get(id);
    if (member && (inside || seesMember(viewer.user, channel, member, viewer.config))) {
      yield rankPrefixes(ranks, allRanks) + nameFor(viewer, member);
    }
  }
}

function nameFor({ capabilities }: Viewer, user: User): ByteString {
  return capabilities & CAP["userhost-in-names"] ? shownMask(user) : user.nick;
}

function packNames(
  { config, user }: Viewer,
  symbol: string,
  name: ByteString,
  entries: Iterable<ByteString>,
): Iterable<Numeric> {
  const room = roomIn(addressed(config.global.name, user.nick, replies.names(symbol, name, "")));
  return pack(entries, room).map((text) => replies.names(symbol, name, text));
}
