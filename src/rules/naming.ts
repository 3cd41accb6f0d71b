import type { Config } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import { matchesMask } from "../protocol/masks.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { isValidNick } from "../protocol/names.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { isServiceName } from "../protocol/service_names.ts";
import { channelsOf, type Network } from "../state/network.ts";
import { hasPrivilege, isOperator, type User } from "../state/user.ts";
import { isMuted } from "./channel_lists.ts";

export function refuseNick(nick: ByteString, config: Config): Numeric | undefined {
  const limit = config.limits.maxNickLength;
  if (nick === "") return errors.noNicknameGiven();
  if (nick.length > limit) return errors.nickTooLong(nick, limit);
  return isValidNick(nick) ? undefined : errors.erroneousNick(nick);
}

/** Whether a nick belongs to a service, built-in or linked, and so never to a user. */
export function isServiceNick(nick: ByteString, { accounts, servers }: Config): boolean {
  return (accounts.enabled && isServiceName(nick)) ||
    servers.some(({ serviceMask }) => serviceMask.some((mask) => matchesMask(mask, nick)));
}

/**
 * Refuses the nick of a service, or one that a [Reserved] block lists. `user` is undefined before
 * registration.
 */
export function refuseReservedNick(
  nick: ByteString,
  user: User | undefined,
  config: Config,
): Numeric | undefined {
  const matches = (mask: ByteString): boolean => matchesMask(mask, nick);
  // A service's nick is never a user's. They would be sent passwords while services are down, and
  // collide when services return.
  if (isServiceNick(nick, config)) {
    return errors.nickForbidden(nick, "Nickname is forbidden/blocked");
  }
  if (user && isOperator(user)) return undefined;
  const block = config.reserved.find(({ nicks }) => nicks.some(matches));
  return block && errors.nickForbidden(nick, block.reason);
}

export function refuseRenaming(network: Network, user: User): Numeric | undefined {
  if (user.modes.includes(USER_MODE.restricted)) return errors.restricted();
  if (hasPrivilege(user, "channels")) return undefined;
  const strict = channelsOf(network, user).find(({ modes }) =>
    modes.includes(CHANNEL_MODE.noNickChange)
  );
  return strict && errors.noNickChange(strict.name);
}

/**
 * A muted member may not change their nick: the channel would read it, and it may lift the mute. A
 * banned member may, as in ngIRCd.
 */
export function refuseSilencedRenaming(
  network: Network,
  user: User,
  nick: ByteString,
): Numeric | undefined {
  if (hasPrivilege(user, "channels")) return undefined;
  const channel = channelsOf(network, user).find((it) => isMuted(it, user));
  return channel && errors.bannedNickChange(nick, channel.name);
}

/** Whether a server is a services package: its block has a `ServiceMask`. */
export function isServicesServer(name: ByteString, { servers }: Config): boolean {
  return servers.some((block) => block.serviceMask.length > 0 && sameName(block.name, name));
}

/**
 * Whether the configuration names a services package. Account names are then theirs, and PAM gives
 * out none.
 */
export function expectsServices({ servers }: Config): boolean {
  return servers.some(({ serviceMask }) => serviceMask.length > 0);
}
