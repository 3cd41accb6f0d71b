import type { ByteString } from "../protocol/bytes.ts";
import { type Message, withTag } from "../protocol/message.ts";

let batches = 0;

/** Makes the lines of one IRCv3 batch. */
export class Batch {
  readonly #source: ByteString;
  readonly #reference = (++batches).toString(36);

  constructor(source: ByteString) {
    this.#source = source;
  }

  opening(type: ByteString, ...params: ByteString[]): Message {
    return this.#line([`+${this.#reference}`, type, ...params]);
  }

  /** A line that is already in an inner batch stays there. */
  containing(message: Message): Message {
    return message.tags?.has("batch") ? message : withTag(message, "batch", this.#reference);
  }

  closing(): Message {
    return this.#line([`-${this.#reference}`]);
  }

  #line(params: ByteString[]): Message {
    return { source: this.#source, command: "BATCH", params, bare: true };
  }
}
