import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { refuseNick, refuseReservedNick } from "../../rules/naming.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { accountsOf } from "../accounts/offered.ts";
import type { EarlyContext } from "../context.ts";
import type { Ircd } from "../ircd.ts";

/** Whether another user, or another client that is connecting, has a nick. */
export function isTaken({ ircd, network, session }: EarlyContext, nick: ByteString): boolean {
  const holder = findUser(network(), nick);
  if (holder) return holder.id !== session.userId;
  // A claim to a registered nick by a client that is still connecting doesn't count. Otherwise a
  // stranger who never finishes could keep the owner out.
  if (accountsOf(ircd)?.knownOwnerOf(foldCase(nick))) return false;
  return (ircd.sessions.claimantOf(nick) ?? session) !== session;
}

const SUFFIXES = [..."_23456789"];

/**
 * Another nick for a client that is still connecting, where its own account holds the one that it
 * asked for: a second device that can't attach then gets in without being set up differently.
 */
export function spareNick(context: EarlyContext, nick: ByteString): ByteString | undefined {
  const { config, network, session: { login }, user } = context;
  if (user || !login || findUser(network(), nick)?.account !== login.name) return undefined;
  return SUFFIXES.map((suffix) => nick.slice(0, config.limits.maxNickLength - 1) + suffix)
    .find((other) => !isTaken(context, other));
}

const GUEST_NICK_TRIES = 20;

/** A free nick such as `Guest1234`, for a user who must give theirs up. It is shorter if it must be. */
export function guestNick(
  { accounts, config, live, sessions }: Ircd,
  user: User,
): ByteString | undefined {
  const prefix = "Guest".slice(0, Math.max(1, config.limits.maxNickLength - 4));
  for (let tried = 0; tried < GUEST_NICK_TRIES; tried++) {
    const nick = `${prefix}${1000 + Math.floor(Math.random() * 9000)}`;
    const isHeld = findUser(live.network(), nick) || sessions.claimantOf(nick) ||
      accounts?.knownOwnerOf(foldCase(nick));
    if (!isHeld && !refuseNick(nick, config) && !refuseReservedNick(nick, user, config)) {
      return nick;
    }
  }
  return undefined;
}
