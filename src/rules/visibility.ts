// Who may learn what. Every query asks here, so that none can tell what another hides.

import type { Config } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { isLocalChannel } from "../protocol/names.ts";
import type { Channel } from "../state/channel.ts";
import { findChannel, isLocal, type Network } from "../state/network.ts";
import { hasPrivilege, type User } from "../state/user.ts";

/** Up to this many channels, comparing two lists is faster than building sets of them. */
const FEW_CHANNELS = 16;

export function shareChannel(one: User, other: User): boolean {
  if (Math.min(one.channels.length, other.channels.length) > FEW_CHANNELS) {
    return !new Set(one.channels).isDisjointFrom(new Set(other.channels));
  }
  return one.channels.some((key) => other.channels.includes(key));
}

/** Whether the asker may know that a channel exists. */
export function seesChannel(asker: User, channel: Channel, config: Config): boolean {
  if (isOutOfReach(asker, channel)) return false;
  return !channel.modes.includes(CHANNEL_MODE.secret) || channel.members.has(asker.id) ||
    (hasPrivilege(asker, "channels") &&
      (!config.options.morePrivacy || config.options.operCanUseMode));
}

/** The channel of a name, unless the asker may not know that it exists. */
export function findVisibleChannel(
  network: Network,
  asker: User,
  name: ByteString,
  config: Config,
): Channel | undefined {
  const channel = findChannel(network, name);
  return channel && seesChannel(asker, channel, config) ? channel : undefined;
}

/** Whether a search that doesn't give the exact nick may find a user. */
export function seesUser(asker: User, user: User): boolean {
  return !user.modes.includes(USER_MODE.invisible) || asker.id === user.id ||
    shareChannel(asker, user);
}

/** Whether the asker may know that a user is in a channel. */
export function seesMember(asker: User, channel: Channel, member: User, config: Config): boolean {
  if (channel.members.has(asker.id)) return true;
  if (isOutOfReach(asker, channel)) return false;
  return !channel.modes.includes(CHANNEL_MODE.secret) &&
    !member.modes.includes(USER_MODE.invisible) && !config.options.morePrivacy;
}

/** Whether the asker may know of members who are invisible to others. */
export function seesEveryMember(asker: User, config: Config): boolean {
  return hasPrivilege(asker, "channels") && !config.options.morePrivacy;
}

/** Whether the asker may know a user's real host, address and modes. */
export function seesDetails(asker: User, user: User, config: Config): boolean {
  return asker.id === user.id || (hasPrivilege(asker, "addresses") && !config.options.morePrivacy);
}

export function seesIdleTime(asker: User, user: User, config: Config): boolean {
  return asker.id === user.id || !config.options.morePrivacy;
}

/** A `&` channel stays on its server, even where a user elsewhere sends a query there. */
function isOutOfReach(asker: User, { name }: Channel): boolean {
  return isLocalChannel(name) && !isLocal(asker);
}
