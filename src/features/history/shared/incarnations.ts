import type { ByteString } from "../../../protocol/bytes.ts";
import type { Folded } from "../../../protocol/fold_case.ts";
import { isLocalChannel } from "../../../protocol/names.ts";
import type { ChangeOf } from "../../../state/change.ts";
import { type Channel, isOlder, outlastsMembers } from "../../../state/channel.ts";
import type { Clock } from "../../../state/clock.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { findUser, thisServer } from "../../../state/network.ts";
import type { Store } from "../../../store/store.ts";
import { NoticeBatcher } from "./notice_batcher.ts";

/** How long a claim is kept while this server waits for the JOIN that confirms it. */
const CONFIRM_MS = 60_000;

/** Which incarnation another server says that a channel has. */
interface Claim {
  readonly incarnation: ByteString;
  readonly created: number;
  /**
   * The nick of one member. If that user is a member here too, both servers mean the same channel.
   * Empty for a channel without members.
   */
  readonly member: ByteString;
  readonly heard: number;
}

/**
 * Gives a channel one identity on the servers of one store that have a link without CONVERGE between
 * them, such as an ngIRCd hub. That link carries no identity, so each side gives the channel its own.
 * The oldest wins. Everywhere else the links settle this, and no notice is sent.
 */
export class Incarnations {
  readonly #live: LiveNetwork;
  readonly #clock: Clock;
  readonly #notices: NoticeBatcher<Folded>;
  /** The claims that wait to be confirmed, oldest first. */
  readonly #unconfirmed = new Map<Folded, Claim>();

  constructor(store: Store, live: LiveNetwork, clock: Clock) {
    this.#clock = clock;
    this.#live = live;
    const head = ["incarnations", thisServer(live.network()).name];
    this.#notices = new NoticeBatcher(store, head, (key) => this.#describe(key));
  }

  announceAll(): void {
    for (const key of this.#live.network().channels.keys()) this.#notices.send(key);
  }

  follow({ before, channel }: ChangeOf<"channelUpdated">): void {
    if (channel.incarnation !== before?.incarnation) this.#notices.send(channel.key);
    const claim = this.#unconfirmed.get(channel.key);
    if (claim && this.#clock.now() - claim.heard < CONFIRM_MS) this.#settle(channel.key, claim);
  }

  receive(words: readonly ByteString[]): void {
    const heard = this.#clock.now();
    for (const [key, claim] of this.#unconfirmed) {
      if (heard - claim.heard < CONFIRM_MS) break;
      this.#unconfirmed.delete(key);
    }
    for (const word of words) {
      const [key, incarnation = "", created, member = ""] = word.split(" ");
      this.#settle(key as Folded, { incarnation, created: Number(created), member, heard });
    }
  }

  close(): void {
    this.#notices.close();
  }

  #describe(key: Folded): ByteString | undefined {
    const { channels, users } = this.#live.network();
    const channel = channels.get(key);
    if (!channel || isLocalChannel(key)) return undefined;
    const id = channel.members.keySeq().first();
    const member = id === undefined ? "" : users.get(id)!.nick;
    return `${key} ${channel.incarnation} ${channel.created} ${member}`;
  }

  #settle(key: Folded, claim: Claim): void {
    const { incarnation, created } = claim;
    const channel = this.#live.network().channels.get(key);
    // If the channel appears here later, it is announced then, and the claim is repeated in answer.
    if (!channel || channel.incarnation === incarnation) return;
    const isNews = this.#unconfirmed.get(key)?.incarnation !== incarnation;
    if (!isOlder(claim, channel)) return this.#notices.send(key);
    if (this.#isConfirmed(claim, channel)) {
      this.#unconfirmed.delete(key);
      this.#live.commit({ kind: "reincarnate", channel: key, incarnation, created });
      return;
    }
    this.#unconfirmed.delete(key);
    this.#unconfirmed.set(key, claim);
    // The member that the claim names may have left. Announcing our side makes the other server
    // repeat its claim, with another member.
    if (isNews) this.#notices.send(key);
  }

  /**
   * Whether a claim is about the channel that exists here now. Without this check, a notice that
   * comes late could give the history of a channel that has emptied to whoever created it again.
   */
  #isConfirmed({ member }: Claim, channel: Channel): boolean {
    if (member === "") return outlastsMembers(channel);
    const user = findUser(this.#live.network(), member);
    return user !== undefined && channel.members.has(user.id);
  }
}
