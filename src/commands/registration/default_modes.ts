import type { Config } from "../../config/config.ts";
import { USER_MODE, USER_MODES } from "../../protocol/modes.ts";
import { cloakForModeX } from "../../rules/cloaks.ts";
import type { User } from "../../state/user.ts";

/**
 * The modes that each new user gets. As in ngIRCd, they may include `x` even where users can't set
 * it.
 */
export function defaultModes({ options }: Config): string {
  const letters = [...new Set(options.defaultUserModes)];
  return letters.filter((mode) => USER_MODES.get(mode)?.setBy === "user").join("");
}

/**
 * The user with the default modes. They are set before the introduction, or MONITOR and WHO would
 * briefly show what `x` and `i` hide.
 */
export function withDefaultModes(user: User, config: Config): User {
  const modes = defaultModes(config);
  const cloak = user.cloak ??
    (modes.includes(USER_MODE.cloaked) ? cloakForModeX(user, config) : undefined);
  return modes ? { ...user, modes: [...new Set(user.modes + modes)].join(""), cloak } : user;
}
