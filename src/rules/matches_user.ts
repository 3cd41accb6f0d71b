import type { ByteString } from "../protocol/bytes.ts";
import { matchesMask } from "../protocol/masks.ts";
import type { Entry } from "../state/channel.ts";
import type { User } from "../state/user.ts";

/** Tries the host, the cloak, the real host and the address, so that no cloak evades a ban. */
export function matchesUser(mask: ByteString, user: User): boolean {
  const name = `${user.nick}!${user.username}@`;
  const hosts = new Set([user.host, user.cloak, user.realHost, user.address]);
  return hosts.values().some((host) => host !== undefined && matchesMask(mask, name + host));
}

export function isListed(list: readonly Entry[], user: User): boolean {
  return list.length > 0 && list.some(({ text }) => matchesUser(text, user));
}
