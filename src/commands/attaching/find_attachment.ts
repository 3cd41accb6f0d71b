import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { isBanned } from "../../rules/channel_lists.ts";
import { secureChannelOf } from "../../sessions/secure_channels.ts";
import { hostsOf } from "../../sessions/session.ts";
import type { Channel } from "../../state/channel.ts";
import { channelsOf, findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";

/** The most sessions that one user may have. Each makes every line to the user cost more. */
export const MAX_SESSIONS = 32;

/**
 * Whether a connecting client may ask for a nick that is in use. It may if the holder has an
 * account, since the client can still log in to that account and attach. If the holder is on
 * another server, the client then gets a spare nick.
 */
export function mayAttachLater({ ircd, network }: EarlyContext, nick: ByteString): boolean {
  const holder = findUser(network(), nick);
  return holder?.account !== undefined &&
    ircd.features.active.some((feature) => feature.userToAttach);
}

/**
 * The user to whom a client attaches by asking for a nick. `asker` is the client as a user of its
 * own. A `Numeric` refuses the nick, and a `Failure` says why this one connection can't attach.
 */
export function findAttachment(
  context: EarlyContext,
  nick: ByteString,
  asker: User | undefined = context.user,
): User | Numeric | Failure | undefined {
  const { features, sessions } = context.ircd;
  if (asker?.accountId === undefined) return undefined;
  // Attaching ends the asker's own user, which must not happen while that has other sessions or
  // stays online.
  const own = sessions.byUser.get(asker.id);
  if (own && (own.sessions.length > 1 || own.staysOnline)) return undefined;
  for (const feature of features.active) {
    const found = feature.userToAttach?.(asker.accountId, nick);
    if (!found) continue;
    if (!isUser(found)) return found;
    return found.id === asker.id ? undefined : refuseSession(context, asker, found) ?? found;
  }
  return undefined;
}

/** Whether `findAttachment` has found a user. */
export function isUser(found: User | Numeric | Failure | undefined): found is User {
  return found !== undefined && "nick" in found;
}

/** Keeps a connection from reading, by attaching, a channel that it could not have joined. */
function refuseSession(
  { ircd, network, session }: EarlyContext,
  asker: User,
  user: User,
): Failure | undefined {
  const refusal = (why: ByteString): Failure =>
    new Failure("CANNOT_ATTACH", `This connection can't share the nick ${user.nick}: ${why}`);
  if (ircd.sessions.of(user.id).length >= MAX_SESSIONS) {
    return refusal(`it has ${MAX_SESSIONS} connections`);
  }
  if (!session.secure && user.secure && secureChannelOf(network(), user)) {
    return refusal("one of its channels admits only connections with TLS");
  }
  const asConnected = { ...user, ...hostsOf(session.withOwnHosts(asker)) };
  const isKeptOut = (channel: Channel): boolean =>
    isBanned(channel, asConnected) && !isBanned(channel, user);
  const barred = channelsOf(network(), user).find(isKeptOut);
  return barred && refusal(`its address is banned from ${barred.name}`);
}
