import { bindingOf } from "../protocol/account_entries.ts";
import { inAddressRanges, parseAddressRange } from "../protocol/address.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { argumentOf } from "../protocol/extended_bans.ts";
import { matchesMask, splitUserMask } from "../protocol/masks.ts";
import { CHANNEL_MODE } from "../protocol/modes.ts";
import { untimed } from "../protocol/timed_entries.ts";
import type { Channel, Entry } from "../state/channel.ts";
import { channelsOf, type Network } from "../state/network.ts";
import type { User } from "../state/user.ts";

export function isBanned(channel: Pick<Channel, "lists">, user: User): boolean {
  return isListed(channel.lists[CHANNEL_MODE.ban], user) &&
    !isListed(channel.lists[CHANNEL_MODE.exception], user);
}

/** Whether an `m:` entry holds for a user. Any rank lifts it, and so does any exception for them. */
export function isMuted({ lists, members }: Channel, user: User): boolean {
  return isListedForMute(lists[CHANNEL_MODE.ban], user) && !members.get(user.id) &&
    !isListedForMute(lists[CHANNEL_MODE.exception], user) &&
    !isListed(lists[CHANNEL_MODE.exception], user);
}

/**
 * Whether a ban or a mute keeps a member from speaking. It then also holds for the other texts that
 * the channel would be shown, such as a topic, an away text or the reason of a PART.
 */
export function isSilenced(channel: Channel, user: User): boolean {
  return !channel.members.get(user.id) && (isBanned(channel, user) || isMuted(channel, user));
}

/** One of a user's channels in which they are silenced. */
export function silencingChannel(network: Network, user: User): Channel | undefined {
  return channelsOf(network, user).find((channel) => isSilenced(channel, user));
}

/**
 * Whether `nick!user@host` names a user; the host may be a CIDR range. It tries the host, the cloak,
 * the real host and the address, so that no cloak evades a ban.
 */
export function matchesUser(mask: ByteString, user: User): boolean {
  if (mask.includes("/") && matchesRange(mask, user)) return true;
  const name = `${user.nick}!${user.username}@`;
  const hosts = new Set([user.host, user.cloak, user.realHost, user.address]);
  return hosts.values().some((host) => host !== undefined && matchesMask(mask, name + host));
}

function matchesRange(mask: ByteString, user: User): boolean {
  const { nick, username, host } = splitUserMask(mask);
  if (!matchesMask(nick, user.nick) || !matchesMask(username, user.username)) return false;
  const range = parseAddressRange(host);
  return range !== undefined && inAddressRanges(user.address ?? user.host, [range]);
}

/** Whether one of a channel's lists names a user, leaving its mutes aside. */
export function isListed(list: readonly Entry[], user: User): boolean {
  return list.length > 0 &&
    list.some(({ text }) => {
      const mask = untimed(text);
      return argumentOf("mute", mask) === undefined && entryMatches(mask, user);
    });
}

/** Whether one of a list's `m:` entries names a user. */
function isListedForMute(list: readonly Entry[], user: User): boolean {
  return list.length > 0 && list.some(({ text }) => {
    const mask = argumentOf("mute", untimed(text));
    return mask !== undefined && entryMatches(mask, user);
  });
}

function entryMatches(mask: ByteString, user: User): boolean {
  const account = argumentOf("account", mask);
  if (account === undefined) return matchesUser(mask, user);
  // Any peer can announce an account's name. Only an account that is vouched for has an id.
  if (user.accountId === undefined) return false;
  const binding = bindingOf(mask);
  return binding ? binding.id === user.accountId : matchesMask(account, user.account!);
}
