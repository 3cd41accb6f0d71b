import type { Config } from "../config/config.ts";
import type { Network } from "../state/network.ts";
import { hasExpired, type ServerBan } from "../state/server_ban.ts";
import type { User } from "../state/user.ts";
import { matchesUser } from "./channel_lists.ts";

/** The [Ban] blocks, as K-lines. They stay out of the snapshot, so the store never keeps one. */
export function configuredBans({ bans }: Config): ServerBan[] {
  return bans.map(({ mask, reason }) => ({ scope: "K", mask, reason, expires: undefined }));
}

/** The K-line, G-line or [Ban] that keeps a user out. */
export function serverBanOn(
  network: Network,
  config: Config,
  user: User,
  now: number,
): ServerBan | undefined {
  const holds = (ban: ServerBan): boolean => !hasExpired(ban, now) && matchesUser(ban.mask, user);
  return network.bans.find(holds) ?? configuredBans(config).find(holds);
}
