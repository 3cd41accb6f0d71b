import type { ByteString } from "../protocol/bytes.ts";
import { argumentOf } from "../protocol/extended_bans.ts";
import { matchesMask } from "../protocol/masks.ts";
import { CHANNEL_MODE } from "../protocol/modes.ts";
import type { Channel, Entry } from "../state/channel.ts";
import type { User } from "../state/user.ts";

export function isBanned(channel: Channel, user: User): boolean {
  return isListed(channel.lists[CHANNEL_MODE.ban], user) &&
    !isListed(channel.lists[CHANNEL_MODE.exception], user);
}

/** Any rank lifts a mute, and so does any exception that names the user. */
export function isMuted({ lists, members }: Channel, user: User): boolean {
  return isListedForMute(lists[CHANNEL_MODE.ban], user) && !members.get(user.id) &&
    !isListedForMute(lists[CHANNEL_MODE.exception], user) &&
    !isListed(lists[CHANNEL_MODE.exception], user);
}

/** Tries the host, the cloak, the real host and the address, so that no cloak evades a ban. */
export function matchesUser(mask: ByteString, user: User): boolean {
  const name = `${user.nick}!${user.username}@`;
  const hosts = new Set([user.host, user.cloak, user.realHost, user.address]);
  return hosts.values().some((host) => host !== undefined && matchesMask(mask, name + host));
}

/** Whether one of a channel's lists names a user, leaving its mutes aside. */
export function isListed(list: readonly Entry[], user: User): boolean {
  return list.length > 0 &&
    list.some(({ text }) => argumentOf("mute", text) === undefined && names(text, user));
}

/** Whether one of a list's `m:` entries names a user. */
export function isListedForMute(list: readonly Entry[], user: User): boolean {
  return list.length > 0 && list.some(({ text }) => {
    const mask = argumentOf("mute", text);
    return mask !== undefined && names(mask, user);
  });
}

function names(mask: ByteString, user: User): boolean {
  const account = argumentOf("account", mask);
  if (account === undefined) return matchesUser(mask, user);
  return user.account !== undefined && matchesMask(account, user.account);
}
