import type { Config } from "../../config/config.ts";
import { USER_MODES } from "../../protocol/modes.ts";
import { cloakForModeX } from "../../rules/cloaks.ts";
import type { User } from "../../state/user.ts";

/** Like ngIRCd's, they may include `x` where users couldn't set it. */
export function defaultModes({ options }: Config): string {
  const letters = [...new Set(options.defaultUserModes)];
  return letters.filter((mode) => USER_MODES.get(mode)?.setBy === "user").join("");
}

/** They hold from the introduction, or MONITOR and WHO would see what `x` and `i` are to hide. */
export function withDefaultModes(user: User, config: Config): User {
  const modes = defaultModes(config);
  const cloak = user.cloak ?? (modes.includes("x") ? cloakForModeX(user.host, config) : undefined);
  return modes ? { ...user, modes: user.modes + modes, cloak } : user;
}
