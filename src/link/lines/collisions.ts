// Two sides of a link may act on one user at the same moment. These keep them in agreement.

import { type ByteString, toText } from "../../protocol/bytes.ts";
import type { Tags } from "../../protocol/message.ts";
import { findUser, thisServer } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { LinkContext } from "../command.ts";
import { TAG } from "../line_tags.ts";
import { routeTo } from "../route_to.ts";

export const COLLISION = "Nick collision";

/** Nicks carry no time, so neither claim is the better one, and both users go. */
export function collide(context: LinkContext, holder: User, claimantId?: ByteString): void {
  const { host } = context;
  // Every link hears of this. A peer without ids takes it to mean its own user of that nick.
  host.live.commit({ kind: "quit", user: holder.id, reason: COLLISION, killer: THIS_SERVER });
  if (claimantId) killBehind(context, holder.nick, new Map([[TAG.victim, claimantId]]));
  host.log.notice(toText(`Nick collision on "${holder.nick}" with "${context.link.server.name}"`));
}

/** Kills a user whom only the peer knows by this nick. */
export function killBehind({ link, network }: LinkContext, nick: ByteString, tags?: Tags): void {
  const source = thisServer(network()).name;
  link.send({ tags, source, command: "KILL", params: [nick, COLLISION] });
}

/** Whom a KICK or a KILL means. */
export function findVictim(context: LinkContext, nick: ByteString): User | undefined {
  const { peers, link, tags, network } = context;
  if (!link.dialect.tags) return peers.recentNicks.chase(network(), nick);
  const id = tags?.get(TAG.victim);
  if (id !== undefined) return network().users.get(Number(id) as UserId);
  // With no id it is one of the peer's own, whoever else has taken the nick on this side.
  const user = findUser(network(), nick);
  return user && routeTo(network(), user) === link.server.id ? user : undefined;
}
