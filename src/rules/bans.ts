import type { Channel } from "../state/channel.ts";
import type { Network } from "../state/network.ts";
import { hasExpired, type ServerBan } from "../state/server_ban.ts";
import type { User } from "../state/user.ts";
import { isListed, matchesUser } from "./matches_user.ts";

export function isBanned(channel: Channel, user: User): boolean {
  return isListed(channel.lists.b, user) && !isListed(channel.lists.e, user);
}

/** The K-line or G-line that keeps a user out. */
export function serverBanOn(network: Network, user: User, now: number): ServerBan | undefined {
  return network.bans.find((ban) => !hasExpired(ban, now) && matchesUser(ban.mask, user));
}
