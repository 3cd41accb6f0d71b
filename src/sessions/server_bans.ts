import type { Config } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { matchesUser } from "../rules/channel_lists.ts";
import { configuredBans, serverBanOn } from "../rules/server_bans.ts";
import { THIS_SERVER } from "../state/server.ts";
import { banKey, hasExpired, type ServerBan } from "../state/server_ban.ts";
import { PROMPT_STEPS, runSliced, type Walk, walkOver } from "../state/slices.ts";
import type { User } from "../state/user.ts";
import { drop, removeUser } from "./disconnect.ts";
import type { LocalUser } from "./local_user.ts";
import type { SessionHost } from "./session_host.ts";

/**
 * Removes the local users whom a new K-line or G-line covers. It ends early if the ban is lifted,
 * because the walk also meets those who connect meanwhile.
 */
export function* enforceNewBan(host: SessionHost, ban: ServerBan, setter: ByteString): Walk {
  const key = banKey(ban.scope, ban.mask);
  for (const local of host.sessions.byUser.values()) {
    if (!host.live.network().bans.has(key)) return;
    enforceOn(host, local, ban, setter);
    yield 1;
  }
}

/** Enforces the [Ban] blocks that a reload has added. */
export function* enforceNewBanBlocks(host: SessionHost, previous: Config): Walk {
  const enforced = new Set(previous.bans.map(({ mask }) => mask));
  for (const ban of configuredBans(host.config)) {
    if (enforced.has(ban.mask)) continue;
    const setter = host.config.global.name;
    yield* walkOver(host.sessions.byUser.values(), (local) => enforceOn(host, local, ban, setter));
  }
}

/** Removes a local user if a ban covers them, whether or not they are connected. */
function enforceOn(
  host: SessionHost,
  { id, sessions }: LocalUser,
  { scope, mask, reason }: ServerBan,
  setter: ByteString,
): void {
  const user = host.live.network().users.get(id);
  if (!user) return;
  const farewell = `${scope}-Line by "${setter}": "${reason}"`;
  if (matchesUser(mask, user)) return removeUser(host, user, farewell, "banned");
  // The network knows one address of a user. A session from another one is banned by itself.
  for (const session of sessions) {
    const isBanned = session.hosts && matchesUser(mask, session.withOwnHosts(user));
    if (isBanned) drop(host, session, "banned", farewell);
  }
}

/** Lifts the K-lines and G-lines whose time is over. */
export function expireBans({ live }: SessionHost, now: number): Walk {
  return walkOver(live.network().bans.keys(), (key) => {
    // The ban is looked up again, since it may have been renewed while the walk paused.
    const ban = live.network().bans.get(key);
    if (!ban || !hasExpired(ban, now)) return;
    live.commit({ kind: "unban", by: THIS_SERVER, scope: ban.scope, mask: ban.mask });
  });
}

/** What comparing a user with a ban counts for: a mask is tried on each of their hosts. */
const STEPS_PER_BAN = 2;

/**
 * Looks in slices for a ban on a client that is connecting, where there are many. It gives the check
 * to make right before the commit, which looks again only if the bans have changed meanwhile.
 */
export async function prepareBanCheck(
  host: SessionHost,
  describeUser: () => User,
): Promise<(user: User) => ServerBan | undefined> {
  const { clock, config, live } = host;
  const { bans } = live.network();
  const check = (user: User) => serverBanOn(live.network(), host.config, user, clock.now());
  if ((bans.size + config.bans.length) * STEPS_PER_BAN < PROMPT_STEPS) return check;

  let found: ServerBan | undefined;
  function* search(user: User): Walk {
    for (const list of [bans.values(), configuredBans(config)]) {
      for (const ban of list) {
        if (!hasExpired(ban, clock.now()) && matchesUser(ban.mask, user)) return void (found = ban);
        yield STEPS_PER_BAN;
      }
    }
  }
  await runSliced(search(describeUser()));
  return (user) => live.network().bans === bans && host.config === config ? found : check(user);
}

/** The ban that keeps out a user who is not in the network. The search is sliced. */
export async function findBanOn(host: SessionHost, user: User): Promise<ServerBan | undefined> {
  const banOn = await prepareBanCheck(host, () => user);
  return banOn(user);
}
