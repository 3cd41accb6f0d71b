// Whose keys a command means, and who may read and change them.

import type { Context, EarlyContext } from "../../commands/context.ts";
import { logSecretLook, usePrivilege } from "../../commands/privileges.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import type { ProfileKeys } from "../../protocol/profile_keys.ts";
import { holdsAtLeast, RANK } from "../../protocol/ranks.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";

/** What a key's name starts with among the settings of a channel or an account. */
export const SETTING_PREFIX = "meta/";

/** The owner of some keys. With neither a user nor a channel, it is a client that is connecting. */
export interface Target {
  readonly name: ByteString;
  readonly keys: ProfileKeys;
  readonly user?: User;
  readonly channel?: Channel;
}

/** The profile keys among named settings. */
export function keysAmong(settings: Iterable<readonly [ByteString, ByteString]>): ProfileKeys {
  const keys = new Map<ByteString, ByteString>();
  for (const [name, value] of settings) {
    if (name.startsWith(SETTING_PREFIX)) keys.set(name.slice(SETTING_PREFIX.length), value);
  }
  return keys;
}

/** A user as a target. */
export function userTarget(user: User): Target {
  return { name: user.nick, keys: user.profileKeys, user };
}

/** A channel as a target. */
export function channelTarget(channel: Channel): Target {
  const settings = channel.settings.filter(({ add }) => add);
  const keys = keysAmong(settings.map(({ name, value }) => [name, value]));
  return { name: channel.name, keys, channel };
}

/** What a user means by a name. To outsiders, a secret channel is the same as none. */
export function findTarget(
  { config, network, user }: Context,
  name: ByteString,
): Target | undefined {
  const named = name === "*" ? user : findUser(network(), name);
  if (named) return userTarget(named);
  const channel = findVisibleChannel(network(), user, name, config);
  return channel && channelTarget(channel);
}

/**
 * Whether a client may read the keys. Only members read those of a channel with mode `i` or `k`.
 */
export function mayRead({ ircd, config, user }: EarlyContext, { channel }: Target): boolean {
  if (!user || !channel || channel.members.has(user.id)) return true;
  const isClosed = channel.modes.includes(CHANNEL_MODE.inviteOnly) ||
    channel.modes.includes(CHANNEL_MODE.key);
  if (isClosed) {
    return !config.options.morePrivacy &&
      usePrivilege({ ircd, user }, "channels", `METADATA ${channel.name}`);
  }
  logSecretLook({ ircd, user }, channel, "METADATA");
  return true;
}

/** Whether a client may change the keys: its own, or those of a channel that it runs. */
export function mayChange({ ircd, user }: EarlyContext, target: Target): boolean {
  const { channel } = target;
  if (!user || !channel) return target.user?.id === user?.id;
  return holdsAtLeast(channel.members.get(user.id), RANK.op) ||
    usePrivilege({ ircd, user }, "channels", `METADATA ${channel.name}`);
}

/**
 * Whether a client may remove keys. An IRC operator with the privilege `kill` may remove any
 * user's.
 */
export function mayRemove(context: EarlyContext, target: Target, key: ByteString): boolean {
  if (mayChange(context, target)) return true;
  const { ircd, user } = context;
  if (!user || !target.user) return false;
  return usePrivilege({ ircd, user }, "kill", `METADATA ${target.name}, to remove ${key}`);
}
