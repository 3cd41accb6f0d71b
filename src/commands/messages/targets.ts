import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import { type Rank, rankOfPrefix } from "../../protocol/ranks.ts";
import { seesUser } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, findUser, type Network, serverOf } from "../../state/network.ts";
import type { Walk } from "../../state/slices.ts";
import { shownHost, type User, type UserId } from "../../state/user.ts";

export interface ChannelTarget {
  readonly channel: Channel;
  /** From a STATUSMSG prefix. */
  readonly least?: Rank;
}

interface Search {
  readonly target: ByteString;
  readonly username: ByteString;
  readonly host: ByteString | undefined;
  readonly server: ByteString | undefined;
}

/** `&` and `+` are prefixes of both ranks and channels: a channel of the whole name wins. */
export function findChannelTarget(network: Network, target: ByteString): ChannelTarget | undefined {
  const whole = hasChannelPrefix(target) ? findChannel(network, target) : undefined;
  if (whole) return { channel: whole };
  const least = hasChannelPrefix(target.slice(1, 2)) ? rankOfPrefix(target[0]!) : undefined;
  const channel = least && findChannel(network, target.slice(1));
  return channel && { channel, least };
}

/** Whether a target is `user@server` or `user%host[@server]`, which only a search can find. */
export function needsSearch(target: ByteString): boolean {
  return /^[^!@%]+[@%][^!]*$/.test(target);
}

/** Reads `nick` and `nick!user[@host]`. */
export function findUserTarget(network: Network, target: ByteString): User | undefined {
  if (!target.includes("!")) return findUser(network, target);
  const { nick, username, host } = splitUserMask(target);
  const user = findUser(network, nick);
  return user && sameName(username, user.username) && fits(host, shownHost(user))
    ? user
    : undefined;
}

/** Finds a user for each of the targets that need a search, all in one walk over the users. */
export function* searchUserTargets(
  network: Network,
  sender: User,
  targets: readonly ByteString[],
): Walk<Map<ByteString, UserId>> {
  const found = new Map<ByteString, UserId>();
  const byUsername = Map.groupBy(targets.map(parseSearch), ({ username }) => foldCase(username));
  for (const user of network.users.values()) {
    if (found.size === targets.length) break;
    const searches = byUsername.get(foldCase(user.username)) ?? [];
    for (const { target, host, server } of searches) {
      const isMatch = !found.has(target) && fits(host, shownHost(user)) &&
        fits(server, serverOf(network, user).name);
      // A search doesn't find the invisible.
      if (isMatch && (user.service || seesUser(sender, user))) found.set(target, user.id);
    }
    yield 1 + searches.length;
  }
  return found;
}

function parseSearch(target: ByteString): Search {
  const [, username = "", host, server] = /^([^%@]*)(?:%([^@]*))?(?:@(.*))?$/s.exec(target)!;
  return { target, username, host, server };
}

function fits(given: ByteString | undefined, actual: ByteString): boolean {
  return !given || sameName(given, actual);
}
