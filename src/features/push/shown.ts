import type { ByteString } from "../../protocol/bytes.ts";
import { addToSet, removeFromSet } from "../../protocol/maps.ts";

/** How many notifications of an account can still be cleared: its latest. */
export const MAX_SHOWN = 50;

/** A message that has been pushed to an account. */
interface Shown {
  readonly account: ByteString;
  readonly msgid: ByteString;
  readonly time: number;
  /** The channel, or the sender's nick for a private message. */
  readonly conversation: ByteString;
  /** The key of that conversation's read marker. */
  readonly marker: ByteString;
  readonly secureOnly: boolean;
}

/**
 * The notifications that devices may still be showing. A read marker or a redaction is pushed only
 * if it clears one of them, since each push wakes a phone.
 */
export class ShownNotifications {
  readonly #byAccount = new Map<ByteString, Set<Shown>>();
  readonly #byMsgid = new Map<ByteString, Set<Shown>>();

  add(shown: Shown): void {
    const own = addToSet(this.#byAccount, shown.account, shown);
    addToSet(this.#byMsgid, shown.msgid, shown);
    if (own.size > MAX_SHOWN) this.#take([own.values().next().value!]);
  }

  /** Removes and gives those of a conversation up to a time, oldest first. */
  takeRead(account: ByteString, marker: ByteString, time: number): Shown[] {
    const own = [...this.#byAccount.get(account) ?? []];
    return this.#take(own.filter((it) => it.marker === marker && it.time <= time));
  }

  /** Removes and gives those of one message. */
  takeMessage(msgid: ByteString): Shown[] {
    return this.#take([...this.#byMsgid.get(msgid) ?? []]);
  }

  forget(account: ByteString): void {
    this.#take([...this.#byAccount.get(account) ?? []]);
  }

  #take(some: Shown[]): Shown[] {
    for (const shown of some) {
      removeFromSet(this.#byAccount, shown.account, shown);
      removeFromSet(this.#byMsgid, shown.msgid, shown);
    }
    return some;
  }
}
