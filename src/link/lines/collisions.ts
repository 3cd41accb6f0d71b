// Nick collisions, and KICKs and KILLs that cross a NICK. Both sides of a link may act on one user
// at the same moment, and must still agree afterwards.

import { type ByteString, toText } from "../../protocol/bytes.ts";
import { isValidNick } from "../../protocol/names.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { findUser } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import type { LinkContext } from "../command.ts";
import { collisionKill, killBehind } from "../contested_nicks.ts";
import { findTarget } from "../converge/user_ids.ts";
import { TAG } from "../line_tags.ts";
import type { Link } from "../link.ts";
import { routeTo } from "../routes.ts";

/**
 * Kills both users of a nick collision. Without CONVERGE nicks carry no time, so neither has the
 * better claim.
 */
export function collide(context: LinkContext, holder: User, claimantId?: ByteString): void {
  const { host, link, network } = context;
  // This KILL goes to every link. A peer that doesn't use ids applies it to its own user of that
  // nick.
  host.live.commit(collisionKill(holder.id));
  if (claimantId) killBehind(network(), link, holder.nick, new Map([[TAG.victim, claimantId]]));
  host.log.notice(toText(`Nick collision on "${holder.nick}" with "${link.server.name}"`));
}

/**
 * Answers the NICK of a user whom this side has killed. Our KILL named their old nick and has missed
 * them, so they would live on behind the link, unknown here. With TAGS it named them by id.
 */
export function killRenamedStranger(
  live: LiveNetwork,
  link: Link,
  params: readonly ByteString[],
): void {
  const [nick = ""] = params;
  if (link.dialect.tags || params.length > 2 || !isValidNick(nick)) return;
  const network = live.network();
  const holder = findUser(network, nick);
  if (!holder) {
    killBehind(network, link, nick);
  } else if (routeTo(network, holder) !== link.server.id) {
    // The new nick collides with one on this side, so a single KILL ends both users.
    live.commit(collisionKill(holder.id));
  }
}

/** The user whom a MODE or METADATA means, who may have changed nick since it was sent. */
export function findSubject(
  { peers, link, network }: LinkContext,
  name: ByteString,
): User | undefined {
  return findTarget(network(), link, name) ?? peers.recentNicks.chase(network(), name);
}

/** The user whom a KICK or a KILL means, who may have changed nick since it was sent. */
export function findVictim(context: LinkContext, nick: ByteString): User | undefined {
  const { peers, link, tags, network } = context;
  if (link.dialect.converge) return findTarget(network(), link, nick);
  if (!link.dialect.tags) return peers.recentNicks.chase(network(), nick);
  const id = tags?.get(TAG.victim);
  if (id !== undefined) return network().users.get(Number(id) as UserId);
  // Without an id, the peer means one of its own users, even if someone on this side has the nick
  // now.
  const user = findUser(network(), nick);
  return user && routeTo(network(), user) === link.server.id ? user : undefined;
}
