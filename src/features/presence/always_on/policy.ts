// Who is always on, and for how long.

import type { Config } from "../../../config/config.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { DAY_MS } from "../../../protocol/duration.ts";
import type { LocalUser } from "../../../sessions/local_user.ts";
import type { Account } from "../../../store/accounts.ts";

/** The account's setting, with the value "on" or "off". */
export const ALWAYS_ON = "always-on";

/** Whether the configuration and an account's own choice make it always-on. */
export function wantsAlwaysOn({ accounts: { alwaysOn } }: Config, { settings }: Account): boolean {
  if (alwaysOn === "no") return false;
  return (settings.get(ALWAYS_ON) ?? (alwaysOn === "opt-out" ? "on" : "off")) === "on";
}

/** An always-on user whose last connection ended before this time has expired. */
export function expiryAt({ accounts: { alwaysOnDays } }: Config, now: number): number {
  return alwaysOnDays === 0 ? 0 : now - alwaysOnDays * DAY_MS;
}

/** An always-on user of this server. */
export interface AlwaysOnUser {
  readonly account: ByteString;
  readonly local: LocalUser;
  /** When they last had a connection. */
  seen: number;
}
