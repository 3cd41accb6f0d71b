import type { ByteString } from "../protocol/bytes.ts";
import { type Message, withTag } from "../protocol/message.ts";
import { Batch } from "./batch.ts";

/**
 * The answer to a command with a label: ACK for nothing, the label on a single item, and a batch
 * around more. Only the first item is held back, so a long answer still flows at the reader's pace.
 */
export class LabeledResponse {
  readonly #label: ByteString;
  readonly #server: ByteString;
  readonly #write: (message: Message) => void;
  #first: readonly Message[] | undefined;
  #batch: Batch | undefined;
  #postponed = false;

  constructor(label: ByteString, server: ByteString, write: (message: Message) => void) {
    this.#label = label;
    this.#server = server;
    this.#write = write;
  }

  /** An item is one line, or one whole batch. */
  add(item: readonly Message[]): void {
    if (!this.#first) return void (this.#first = item);
    if (!this.#batch) {
      this.#batch = new Batch(this.#server);
      this.#writeLabeled([this.#batch.opening("labeled-response")]);
      this.add(this.#first);
    }
    for (const message of item) this.#write(this.#batch.containing(message));
  }

  /** Leaves the answer, of which nothing has been given yet, to a later line of the client. */
  postpone(): LabeledResponse {
    this.#postponed = true;
    return new LabeledResponse(this.#label, this.#server, this.#write);
  }

  finish(): void {
    if (this.#postponed) return;
    if (this.#batch) this.#write(this.#batch.closing());
    else this.#writeLabeled(this.#first ?? [{ source: this.#server, command: "ACK", params: [] }]);
  }

  #writeLabeled(item: readonly Message[]): void {
    item.forEach((message, index) => {
      this.#write(index === 0 ? withTag(message, "label", this.#label) : message);
    });
  }
}
