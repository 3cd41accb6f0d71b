import type { Config } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { configuredBans, coversUser } from "../rules/server_bans.ts";
import { THIS_SERVER } from "../state/server.ts";
import { hasExpired, type ServerBan } from "../state/server_ban.ts";
import { drop, removeUser } from "./disconnect.ts";
import type { SessionHost } from "./session_host.ts";

/** Removes the local users whom a new K-line or G-line covers, whether or not they are connected. */
export function enforceBan(
  host: SessionHost,
  { scope, mask, reason }: ServerBan,
  setter: ByteString,
): void {
  const farewell = `${scope}-Line by "${setter}": "${reason}"`;
  for (const { id, sessions } of host.sessions.byUser.values()) {
    const user = host.live.network().users.get(id);
    if (!user) continue;
    if (coversUser(mask, user)) {
      removeUser(host, user, farewell, "banned");
      continue;
    }
    // The network knows one address of a user. A session from another one is banned by itself.
    for (const session of sessions.filter(({ address }) => address !== user.address)) {
      const { address } = session;
      if (coversUser(mask, { ...user, address })) drop(host, session, "banned", farewell);
    }
  }
}

/** Enforces the [Ban] blocks that a reload has added. */
export function enforceNewBanBlocks(host: SessionHost, previous: Config): void {
  const enforced = new Set(previous.bans.map(({ mask }) => mask));
  for (const ban of configuredBans(host.config)) {
    if (!enforced.has(ban.mask)) enforceBan(host, ban, host.config.global.name);
  }
}

/** Lifts the K-lines and G-lines whose time is over. */
export function expireBans({ live }: SessionHost, now: number): void {
  for (const ban of live.network().bans.values()) {
    const { scope, mask } = ban;
    if (hasExpired(ban, now)) live.commit({ kind: "unban", by: THIS_SERVER, scope, mask });
  }
}
