import type { ByteString } from "../../../protocol/bytes.ts";
import type { Store } from "../../../store/store.ts";

const GATHER_MS = 10;
const RETRY_MS = 1000;
/** The most that the words of one notice take, with their quotes. The store allows 2 KiB. */
const BYTES_PER_NOTICE = 1000;

/**
 * Sends notices to the other servers of a store. It packs many subjects into one notice, and tries
 * again after a failure. A subject is described only at the moment of sending, so that no notice is
 * out of date.
 */
export class NoticeBatcher<Subject> {
  readonly #waiting = new Set<Subject>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  constructor(
    private readonly store: Store,
    /** Starts each notice. */
    private readonly head: readonly ByteString[],
    private readonly describe: (subject: Subject) => ByteString | undefined,
  ) {}

  send(subject: Subject): void {
    this.#waiting.add(subject);
    this.#schedule(GATHER_MS);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
  }

  #schedule(delay: number): void {
    if (!this.#closed) this.#timer ??= setTimeout(() => this.#send(), delay);
  }

  async #send(): Promise<void> {
    const subjects: Subject[] = [];
    const words: ByteString[] = [];
    let bytes = 0;
    for (const subject of this.#waiting) {
      if (bytes >= BYTES_PER_NOTICE) break;
      this.#waiting.delete(subject);
      const word = this.describe(subject);
      if (word === undefined) continue;
      subjects.push(subject);
      words.push(word);
      bytes += JSON.stringify(word).length;
    }
    let delay = 0;
    try {
      if (words.length > 0) await this.store.announce([...this.head, ...words]);
    } catch {
      // The store has told the operators.
      for (const subject of subjects) this.#waiting.add(subject);
      delay = RETRY_MS;
    }
    this.#timer = undefined;
    if (this.#waiting.size > 0) this.#schedule(delay);
  }
}
