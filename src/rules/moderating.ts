// Who may kick, invite and set the topic.

import type { Config } from "../config/config.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { isModelessChannel } from "../protocol/names.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { holdsAtLeast, RANK, standing } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import { isOperator, type User } from "../state/user.ts";
import { isBanned, isMuted } from "./channel_lists.ts";

/** Whether OperCanUseMode puts a user above every rank. */
export function overridesRanks(user: User, config: Config): boolean {
  return config.options.operCanUseMode && isOperator(user);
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
  if (guarded && !isOperator(by)) return errors.kickDenied(channel.name, target.nick);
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

export function needsInvitation(channel: Channel, user: User): boolean {
  return channel.modes.includes(CHANNEL_MODE.inviteOnly) || isBanned(channel, user);
}

export function refuseTopicAccess(by: User, channel: Channel, config: Config): Numeric | undefined {
  const allowed = channel.members.has(by.id) || overridesRanks(by, config);
  return allowed ? undefined : errors.notOnChannel(channel.name);
}

export function refuseTopicChange(by: User, channel: Channel): Numeric | undefined {
  const locked = channel.modes.includes(CHANNEL_MODE.topicLock) ||
    isModelessChannel(channel.name) ||
    isMuted(channel, by);
  const allowed = !locked || isOperator(by) ||
    holdsAtLeast(channel.members.get(by.id), RANK.halfOp);
  return allowed ? undefined : errors.channelOperatorNeeded(channel.name);
}
