import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { findUser } from "../../state/network.ts";
import { accountsOf } from "../accounts/offered.ts";
import type { EarlyContext } from "../context.ts";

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
