import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import { type Rank, rankOfPrefix } from "../../protocol/ranks.ts";
import { seesUser } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, findUser, type Network, serverOf } from "../../state/network.ts";
import { shownHost, type User } from "../../state/user.ts";

export interface ChannelTarget {
  readonly channel: Channel;
  /** From a STATUSMSG prefix. */
  readonly least?: Rank;
}

/** `&` and `+` are prefixes of both ranks and channels: a channel of the whole name wins. */
export function findChannelTarget(network: Network, target: ByteString): ChannelTarget | undefined {
  const whole = hasChannelPrefix(target) ? findChannel(network, target) : undefined;
  if (whole) return { channel: whole };
  const least = hasChannelPrefix(target.slice(1, 2)) ? rankOfPrefix(target[0]!) : undefined;
  const channel = least && findChannel(network, target.slice(1));
  return channel && { channel, least };
}

/** Reads `nick`, `nick!user[@host]`, `user@server` and `user%host[@server]`. */
export function findUserTarget(
  network: Network,
  sender: User,
  target: ByteString,
): User | undefined {
  if (!/[!@%]/.test(target)) return findUser(network, target);
  const fits = (given: ByteString | undefined, actual: ByteString): boolean =>
    !given || sameName(given, actual);

  if (target.includes("!")) {
    const { nick, username, host } = splitUserMask(target);
    const user = findUser(network, nick);
    return user && sameName(username, user.username) && fits(host, shownHost(user))
      ? user
      : undefined;
  }
  const [, username = "", host, server] = /^([^%@]*)(?:%([^@]*))?(?:@(.*))?$/s.exec(target)!;
  // These forms search, and a search doesn't find the invisible.
  return network.users.find((user) =>
    sameName(username, user.username) && fits(host, shownHost(user)) &&
    fits(server, serverOf(network, user).name) && (user.service || seesUser(sender, user))
  );
}
