// Two NICKs for one nick that cross on a link with ngIRCd. They collide only if the peer's user still
// has the nick when our line arrives, and ngIRCd then refuses it with 433. If that user has changed
// nick again by then, ngIRCd sees no collision, and killing anyone here would set the two sides apart.
// So the peer's NICK is held back until its next lines show which of the two has happened.

import { type ByteString, toText } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import { splitList } from "../protocol/lists.ts";
import type { Message, Tags } from "../protocol/message.ts";
import type { Event } from "../state/event.ts";
import { type Network, thisServer } from "../state/network.ts";
import { THIS_SERVER } from "../state/server.ts";
import type { User, UserId } from "../state/user.ts";
import type { Contest, Link } from "./link.ts";
import type { Peers } from "./peers.ts";
import { routeTo } from "./routes.ts";

/** The reason of the KILL that ends a nick collision. */
const COLLISION = "Nick collision";

/** The event by which this server kills a user for a nick collision. */
export function collisionKill(user: UserId): Event {
  return { kind: "quit", user, reason: COLLISION, killer: THIS_SERVER };
}

/** Kills a user whom only the peer knows by this nick, for a nick collision. */
export function killBehind(network: Network, link: Link, nick: ByteString, tags?: Tags): void {
  link.send({ tags, source: thisServer(network).name, command: "KILL", params: [nick, COLLISION] });
}

/** How long a NICK is held back for a peer that says nothing more about it. */
export const CONTEST_MS = 5000;

/** Holds back a NICK if it may have crossed the holder's own. False where the collision is certain. */
export function contestNick(peers: Peers, link: Link, claimant: User, holder: User): boolean {
  const { live, clock } = peers.host;
  // A peer with TAGS kills by id, which no further NICK escapes.
  if (link.dialect.tags || routeTo(live.network(), holder) === link.server.id) return false;
  if (!peers.recentNicks.hasChanged(holder.id)) return false;
  link.contests.add({ nick: holder.nick, claimant, holder: holder.id, since: clock.now() });
  return true;
}

/**
 * Prepares for a line from the peer. One from a claimant gets the source that they have here. One
 * that names either of their nicks, as a 433 does, ends the contest as a collision first.
 */
export function followContests(peers: Peers, link: Link, message: Message): Message {
  const { source = "", command, params } = message;
  const isSpeech = command === "PRIVMSG" || command === "NOTICE";
  const names = (isSpeech ? [] : params).flatMap((param) => splitList(param));
  for (const contest of link.contests) {
    const { nick, claimant } = contest;
    const isFromClaimant = sameName(source.split("!", 1)[0]!, nick);
    if (isFromClaimant && (command === "NICK" || command === "QUIT")) {
      link.contests.delete(contest);
    } else if (names.some((name) => sameName(name, nick) || sameName(name, claimant.nick))) {
      endInCollision(peers, link, contest);
      continue;
    }
    if (isFromClaimant) message = { ...message, source: claimant.nick };
  }
  return message;
}

/** Ends the contests of a link that have lasted too long. */
export function expireContests(peers: Peers, link: Link, now: number): void {
  for (const contest of link.contests) {
    if (now - contest.since >= CONTEST_MS) endInCollision(peers, link, contest);
  }
}

function endInCollision({ host: { live, log } }: Peers, link: Link, contest: Contest): void {
  const { nick, claimant, holder } = contest;
  link.contests.delete(contest);
  live.commit(collisionKill(claimant.id), { via: link.server.id });
  // The KILL of the holder also hits the claimant on the peer's side, if it names the same nick.
  if (!sameName(live.network().users.get(holder)?.nick ?? "", nick)) {
    killBehind(live.network(), link, nick);
  }
  live.commit(collisionKill(holder));
  log.notice(toText(`Nick collision on "${nick}" with "${link.server.name}"`));
}
