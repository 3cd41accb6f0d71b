import type { Ircd } from "../commands/ircd.ts";
import type { Config } from "../config/config.ts";
import { coversUser } from "../rules/server_bans.ts";
import { applyClass } from "./admission.ts";
import { drop } from "./disconnect.ts";

/** Brings a reloaded configuration's classes and bans to bear on those who are connected. */
export function enforceConfig(ircd: Ircd, previous: Config): void {
  const { config, sessions, live } = ircd;
  const enforced = new Set(previous.bans.map(({ mask }) => mask));
  const fresh = config.bans.filter(({ mask }) => !enforced.has(mask));
  for (const session of sessions.all) {
    applyClass(config, session);
    const user = session.userIn(live.network());
    const ban = user && fresh.find(({ mask }) => coversUser(mask, user));
    if (ban) drop(ircd, session, "banned", `K-Line by "${config.global.name}": "${ban.reason}"`);
  }
}
