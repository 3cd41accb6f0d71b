// Who may kick, invite and set the topic.

import type { Config } from "../config/config.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { isModelessChannel } from "../protocol/names.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { holdsAtLeast, RANK, standing } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import { hasPrivilege, type User } from "../state/user.ts";
import { isBanned, isSilenced } from "./channel_lists.ts";

/** Whether OperCanUseMode puts a user above every rank. */
export function overridesRanks(user: User, config: Config): boolean {
  return config.options.operCanUseMode && hasPrivilege(user, "channels");
}

export function refuseKick(
  by: User,
  channel: Channel,
  target: User,
  config: Config,
): Numeric | undefined {
  const own = channel.members.get(by.id);
  const theirs = channel.members.get(target.id);
  if (own === undefined) return errors.notOnChannel(channel.name);
  if (theirs === undefined) return errors.userNotInChannel(target.nick, channel.name);
  const guarded = channel.modes.includes(CHANNEL_MODE.noKick) ||
    target.modes.includes(USER_MODE.unkickable) || target.service;
  if (guarded && !hasPrivilege(by, "channels")) return errors.kickDenied(channel.name, target.nick);
  const outranks = holdsAtLeast(own, RANK.halfOp) && standing(own) >= standing(theirs);
  return outranks || overridesRanks(by, config) ? undefined : errors.rankTooLow(channel.name);
}

export function refuseInvite(by: User, channel: Channel, target: User): Numeric | undefined {
  const { name, members, modes } = channel;
  if (!members.has(by.id)) return errors.notOnChannel(name);
  if (modes.includes(CHANNEL_MODE.noInvite)) return errors.invitesForbidden(name);
  if (modes.includes(CHANNEL_MODE.inviteOnly) && !holdsAtLeast(members.get(by.id), RANK.halfOp)) {
    return errors.channelOperatorNeeded(name);
  }
  return members.has(target.id) ? errors.userOnChannel(target.nick, name) : undefined;
}

/**
 * Whether an invitation gets its holder past `i` and the bans. It must be needed, and must not come
 * from a member who couldn't lift either. Services invite without a rank, and mostly from outside.
 */
export function invitationAdmits(by: User, channel: Channel, target: User): boolean {
  if (!channel.modes.includes(CHANNEL_MODE.inviteOnly) && !isBanned(channel, target)) return false;
  const ranks = channel.members.get(by.id);
  // A new invitation replaces an earlier one, and must not take away what that one gave.
  return ranks === undefined || by.service || holdsAtLeast(ranks, RANK.halfOp) ||
    holdsAdmittingInvitation(channel, target);
}

/** Whether a user has an unused invitation that gets them past a channel's `i` and its bans. */
export function holdsAdmittingInvitation({ incarnation }: Channel, user: User): boolean {
  return user.invitations.some((it) => it.admits && it.incarnation === incarnation);
}

export function refuseTopicAccess(by: User, channel: Channel, config: Config): Numeric | undefined {
  const allowed = channel.members.has(by.id) || overridesRanks(by, config);
  return allowed ? undefined : errors.notOnChannel(channel.name);
}

export function refuseTopicChange(by: User, channel: Channel): Numeric | undefined {
  const locked = channel.modes.includes(CHANNEL_MODE.topicLock) ||
    isModelessChannel(channel.name) ||
    isSilenced(channel, by);
  const allowed = !locked || hasPrivilege(by, "channels") ||
    holdsAtLeast(channel.members.get(by.id), RANK.halfOp);
  return allowed ? undefined : errors.channelOperatorNeeded(channel.name);
}
