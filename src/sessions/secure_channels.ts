// A user may have sessions with and without TLS. This file keeps those without from reading a `+z`
// channel that a session with TLS has joined.

import { CHANNEL_MODE } from "../protocol/modes.ts";
import type { ChangeOf } from "../state/change.ts";
import type { Channel } from "../state/channel.ts";
import { channelsOf, type Network } from "../state/network.ts";
import type { User, UserId } from "../state/user.ts";
import { disconnect } from "./disconnect.ts";
import type { SessionHost } from "./session_host.ts";

const FAREWELL = "One of your channels admits only connections with TLS";

/** One of a user's channels that has mode `z`. */
export function secureChannelOf(network: Network, user: User): Channel | undefined {
  return channelsOf(network, user).find(({ modes }) => modes.includes(CHANNEL_MODE.secureOnly));
}

/**
 * Ends a member's plain sessions, where they have one with TLS too. A member who has none stays, as
 * in ngIRCd, and WHOIS shows that they are not secure.
 */
export function dropPlainSessions(host: SessionHost, member: UserId): void {
  const sessions = host.sessions.of(member);
  if (sessions.length < 2 || !sessions.some(({ secure }) => secure)) return;
  for (const session of sessions) if (!session.secure) disconnect(host, session, FAREWELL);
}

/** Applies `dropPlainSessions` to the members of a channel that has just got mode `z`. */
export function followSecureMode(host: SessionHost, change: ChangeOf<"channelModes">): void {
  if (!change.changes.some(({ add, mode }) => add && mode === CHANNEL_MODE.secureOnly)) return;
  for (const { userId } of [...host.delivery.hearing(change.channel)]) {
    dropPlainSessions(host, userId!);
  }
}
