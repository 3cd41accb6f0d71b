import type { ByteString } from "../protocol/bytes.ts";
import { argumentOf } from "../protocol/extended_bans.ts";
import { matchesMask } from "../protocol/masks.ts";
import type { Entry } from "../state/channel.ts";
import type { User } from "../state/user.ts";

/** Tries the host, the cloak, the real host and the address, so that no cloak evades a ban. */
export function matchesUser(mask: ByteString, user: User): boolean {
  const name = `${user.nick}!${user.username}@`;
  const hosts = new Set([user.host, user.cloak, user.realHost, user.address]);
  return hosts.values().some((host) => host !== undefined && matchesMask(mask, name + host));
}

/** Whether one of a channel's lists names a user, leaving its mutes aside. */
export function isListed(list: readonly Entry[], user: User): boolean {
  return list.length > 0 &&
    list.some(({ text }) => argumentOf("m", text) === undefined && names(text, user));
}

/** Whether one of a list's `m:` entries names a user. */
export function isListedForMute(list: readonly Entry[], user: User): boolean {
  return list.length > 0 && list.some(({ text }) => {
    const mask = argumentOf("m", text);
    return mask !== undefined && names(mask, user);
  });
}

function names(mask: ByteString, user: User): boolean {
  const account = argumentOf("a", mask);
  if (account === undefined) return matchesUser(mask, user);
  return user.account !== undefined && matchesMask(account, user.account);
}
