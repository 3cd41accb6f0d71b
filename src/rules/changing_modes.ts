import type { Config } from "../config/config.ts";
import type { ModeChange } from "../protocol/mode_changes.ts";
import { CHANNEL_MODES, USER_MODE, USER_MODES } from "../protocol/modes.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { holdsAtLeast, RANK } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import { hasPrivilege, isOperator, type User } from "../state/user.ts";
import { overridesRanks } from "./moderating.ts";

export function refuseChannelMode(
  by: User,
  channel: Channel,
  { add, mode }: ModeChange,
  config: Config,
): Numeric | undefined {
  const rule = CHANNEL_MODES.get(mode);
  if (!rule || rule.changedBy === "server") return errors.unknownChannelMode(mode, channel.name);
  if (overridesRanks(by, config)) return undefined;
  if (add && rule.operatorSets) return errors.noPrivileges();
  if (holdsAtLeast(channel.members.get(by.id), rule.changedBy)) return undefined;
  const aboveOperator = holdsAtLeast(rule.changedBy, RANK.admin);
  return (aboveOperator ? errors.rankTooLow : errors.channelOperatorNeeded)(channel.name);
}

export function refuseUserMode(
  user: User,
  { add, mode }: ModeChange,
  config: Config,
): Numeric | undefined {
  const rule = USER_MODES.get(mode);
  if (!rule) return errors.unknownUserMode((add ? "+" : "-") + mode);
  if (mode === USER_MODE.cloaked) return refuseCloakChange(user, add, config);
  const setter = add ? rule.setBy : rule.removedBy;
  const isEntitled = rule.privilege ? hasPrivilege(user, rule.privilege) : isOperator(user);
  if (setter === "user" || (setter === "operator" && isEntitled)) return undefined;
  if (mode === USER_MODE.registered) return errors.servicesSetMode();
  return mode === USER_MODE.restricted ? errors.restricted() : errors.noPrivileges();
}

function refuseCloakChange(user: User, add: boolean, config: Config): Numeric | undefined {
  if (user.modes.includes(USER_MODE.restricted)) return errors.restricted();
  const allowed = !add || config.options.cloakHostModeX !== "" || isOperator(user);
  return allowed ? undefined : errors.noPrivileges();
}
