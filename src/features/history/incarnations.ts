import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { isLocalChannel } from "../../protocol/names.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { findUser, thisServer } from "../../state/network.ts";
import type { Store } from "../../store/store.ts";
import { Messenger } from "./messenger.ts";

/** How long a claim waits for the JOIN that bears it out. */
const DOUBT_MS = 60_000;

/** What another server calls the present life of a channel. */
interface Claim {
  readonly incarnation: ByteString;
  readonly created: number;
  /** A member, who shows that both mean the same life. Empty for a `+P` channel without any. */
  readonly witness: ByteString;
  readonly heard: number;
}

/**
 * Makes the servers of a store agree on each channel's incarnation, where a burst, an ngIRCd or
 * two JOINs at once have left them with different ones. The oldest wins, and takes over the history
 * of the others.
 */
export class Incarnations {
  readonly #live: LiveNetwork;
  readonly #store: Store;
  readonly #messenger: Messenger<Folded>;
  /** Oldest first. */
  readonly #doubted = new Map<Folded, Claim>();

  constructor(store: Store, live: LiveNetwork) {
    this.#live = live;
    this.#store = store;
    const head = ["incarnations", thisServer(live.network()).name];
    this.#messenger = new Messenger(store, head, (key) => this.#describe(key));
  }

  tellAll(): void {
    for (const key of this.#live.network().channels.keys()) this.#messenger.tell(key);
  }

  follow(change: Change): void {
    const { kind } = change;
    if (kind !== "joined" && kind !== "channelOpened" && kind !== "channelModes") return;
    const { channel, stamp } = change;
    if (channel.incarnation === stamp.id) this.#messenger.tell(channel.key);
    const claim = this.#doubted.get(channel.key);
    if (claim && Date.now() - claim.heard < DOUBT_MS) this.#weigh(channel.key, claim);
  }

  hear(words: readonly ByteString[]): void {
    const heard = Date.now();
    for (const [key, claim] of this.#doubted) {
      if (heard - claim.heard < DOUBT_MS) break;
      this.#doubted.delete(key);
    }
    for (const word of words) {
      const [key, incarnation = "", created, witness = ""] = word.split(" ");
      this.#weigh(key as Folded, { incarnation, created: Number(created), witness, heard });
    }
  }

  close(): void {
    this.#messenger.close();
  }

  #describe(key: Folded): ByteString | undefined {
    const { channels, users } = this.#live.network();
    const channel = channels.get(key);
    if (!channel || isLocalChannel(key)) return undefined;
    const member = channel.members.keySeq().first();
    const witness = member === undefined ? "" : users.get(member)!.nick;
    return `${key} ${channel.incarnation} ${channel.created} ${witness}`;
  }

  #weigh(key: Folded, claim: Claim): void {
    const { incarnation, created } = claim;
    const channel = this.#live.network().channels.get(key);
    // A channel that appears later is announced then, and this claim comes again as the answer.
    if (!channel || channel.incarnation === incarnation) return;
    const isNews = this.#doubted.get(key)?.incarnation !== incarnation;
    if (!isOlder(claim, channel)) return this.#messenger.tell(key);
    if (this.#isBorneOut(claim, channel)) {
      this.#doubted.delete(key);
      this.#store.history.merge({ channel: key, incarnation: channel.incarnation }, incarnation);
      this.#live.commit({ kind: "reincarnate", channel: key, incarnation, created });
      return;
    }
    this.#doubted.delete(key);
    this.#doubted.set(key, claim);
    // The witness may have left: this draws a claim with another.
    if (isNews) this.#messenger.tell(key);
  }

  /** Otherwise a late notice could open a channel that has emptied to whoever made it anew. */
  #isBorneOut({ witness }: Claim, channel: Channel): boolean {
    if (witness === "") return channel.modes.includes("P");
    const user = findUser(this.#live.network(), witness);
    return user !== undefined && channel.members.has(user.id);
  }
}

function isOlder(claim: Claim, channel: Channel): boolean {
  if (claim.created !== channel.created) return claim.created < channel.created;
  return claim.incarnation < channel.incarnation;
}
