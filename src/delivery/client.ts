import type { Charset } from "../net/charset.ts";
import type { SendQueue } from "../net/lines/send_queue.ts";
import {
  type Capability,
  type CapabilitySet,
  hasCapability,
  NO_CAPABILITIES,
} from "../protocol/capabilities.ts";
import { formatMessage } from "../protocol/format_message.ts";
import type { Message } from "../protocol/message.ts";
import type { UserId } from "../state/user.ts";
import { reduce } from "./announcement.ts";
import { type Broadcast, shapeOf } from "./broadcast.ts";
import type { LabeledResponse } from "./labeled_response.ts";

/** The receiving side of a local connection. */
export class Client {
  readonly queue: SendQueue;

  /** Set once the client has registered. */
  userId: UserId | undefined;
  /** Set only while a labeled command commits: what the client hears then is part of the answer. */
  response: LabeledResponse | undefined;
  /** From CHARCONV; undefined for UTF-8. */
  charset: Charset | undefined;
  #capabilities = NO_CAPABILITIES;
  #shape = shapeOf(NO_CAPABILITIES);

  constructor(queue: SendQueue) {
    this.queue = queue;
  }

  get capabilities(): CapabilitySet {
    return this.#capabilities;
  }

  set capabilities(capabilities: CapabilitySet) {
    this.#capabilities = capabilities;
    this.#shape = shapeOf(capabilities);
  }

  has(capability: Capability): boolean {
    return hasCapability(this.#capabilities, capability);
  }

  /** Writes a line that belongs to no command. */
  write(message: Message): void {
    const line = formatMessage(message);
    this.queue.pushLine(this.charset ? this.charset.fromUtf8(line) : line);
  }

  /** Sends a line that may follow from the client's own command. */
  send(message: Message): void {
    if (this.response) this.response.add([message]);
    else this.write(message);
  }

  deliver(broadcast: Broadcast): void {
    if (this.response) this.response.add(reduce(broadcast.announcement, this.capabilities));
    else this.deliverUnlabeled(broadcast);
  }

  deliverUnlabeled(broadcast: Broadcast): void {
    if (!this.charset) return this.queue.push(broadcast.spanFor(this.#shape));
    for (const message of reduce(broadcast.announcement, this.capabilities)) this.write(message);
  }
}
