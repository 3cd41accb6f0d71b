import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, type CapabilitySet, hasCapability } from "../../protocol/capabilities.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes, type Ranks } from "../../protocol/ranks.ts";
import { seesMember } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import type { Network } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";

/** Whoever is shown a list of names, with what decides how it looks to them. */
export interface Viewer {
  readonly config: Config;
  readonly network: () => Network;
  readonly user: User;
  readonly capabilities: CapabilitySet;
}

/** Has an item for each user who was looked at: their entry, or undefined if it is not shown. */
export type Entries = Generator<ByteString | undefined>;

/** The members of a channel, as NAMES shows them to a viewer. */
export function* memberEntries(viewer: Viewer, channel: Channel): Entries {
  const { users } = viewer.network();
  const inside = channel.members.has(viewer.user.id);
  for (const [id, ranks] of channel.members) {
    const member = users.get(id);
    const isShown = member && (inside || seesMember(viewer.user, channel, member, viewer.config));
    yield isShown ? memberEntry(viewer.capabilities, member, ranks) : undefined;
  }
}

/** One user as NAMES shows them. */
export function memberEntry(capabilities: CapabilitySet, user: User, ranks: Ranks): ByteString {
  const name = capabilities & CAP["userhost-in-names"] ? shownMask(user) : user.nick;
  return rankPrefixes(ranks, hasCapability(capabilities, "multi-prefix")) + name;
}

/** What a 353 line has left, even for an asker with the longest nick. */
export function roomForNames({ config, user }: Viewer, channel: ByteString): number {
  const nick = user.nick.padEnd(config.limits.maxNickLength, "_");
  return roomIn(addressed(config.global.name, nick, replies.names("=", channel, "")));
}
