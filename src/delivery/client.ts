import type { Charset } from "../net/charset.ts";
import type { SendQueue } from "../net/lines/send_queue.ts";
import {
  type Capability,
  type CapabilitySet,
  hasCapability,
  NO_CAPABILITIES,
} from "../protocol/capabilities.ts";
import type { Message } from "../protocol/message.ts";
import type { Privilege } from "../protocol/privileges.ts";
import type { UserId } from "../state/user.ts";
import { reduce } from "./announcement.ts";
import { type Broadcast, shapeOf } from "./broadcast.ts";
import type { LabeledResponse } from "./labeled_response.ts";

/** How much may wait behind a catch-up. Past that it is sent out of turn, to bound the memory. */
export const MAX_WAITING = 10_000;

type Task = () => void | Promise<void>;

/** The receiving side of a local connection. */
export class Client {
  readonly queue: SendQueue;

  /** Set once the client has registered. */
  userId: UserId | undefined;
  /** Set only while a labeled command commits: what the client hears then is part of the answer. */
  response: LabeledResponse | undefined;
  /** From CHARCONV; undefined for UTF-8. */
  charset: Charset | undefined;
  /** Defined while the client catches up. It resolves when all that waited has been sent. */
  catchingUp: Promise<void> | undefined;
  #waiting: Task[] | undefined;
  #capabilities = NO_CAPABILITIES;
  #utf8Only = false;
  #shape = shapeOf(NO_CAPABILITIES);

  constructor(queue: SendQueue) {
    this.queue = queue;
  }

  get capabilities(): CapabilitySet {
    return this.#capabilities;
  }

  set capabilities(capabilities: CapabilitySet) {
    this.#capabilities = capabilities;
    this.#shape = shapeOf(capabilities, this.#utf8Only);
  }

  /** Follows `UTF8Only`, which also ends a CHARCONV. */
  setUtf8Only(utf8Only: boolean): void {
    this.#utf8Only = utf8Only;
    this.#shape = shapeOf(this.#capabilities, utf8Only);
    if (utf8Only) this.charset = undefined;
  }

  has(capability: Capability): boolean {
    return hasCapability(this.#capabilities, capability);
  }

  /** Writes a line that belongs to no command. */
  write(message: Message): void {
    const line = this.#shape.format(message);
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
    if (this.#waiting) this.#deliverInTurn(broadcast);
    else this.#deliverNow(broadcast);
  }

  /** Whether it acts as an IRC operator, where its user is one. */
  get hasOperatorPowers(): boolean {
    return true;
  }

  /** What it may do as an IRC operator. Undefined where nothing limits that. */
  get privileges(): readonly Privilege[] | undefined {
    return undefined;
  }

  /**
   * Runs `work`, which sends the client something of the past, such as its channels or a replay.
   * What happens meanwhile is delivered afterwards, so the client reads everything in order.
   */
  catchUp(work: Task, onFault: (error: unknown) => void): Promise<void> {
    (this.#waiting ??= []).push(work);
    return this.catchingUp ??= Promise.resolve().then(() => this.#runWaiting(onFault));
  }

  /** Sends something now or, while the client catches up, behind all else that waits. */
  inTurn(send: () => void): void {
    const isDue = !this.#waiting || this.response || this.#waiting.length >= MAX_WAITING;
    if (isDue) send();
    else this.#waiting!.push(send);
  }

  async #runWaiting(onFault: (error: unknown) => void): Promise<void> {
    for (const task of this.#waiting!) {
      try {
        const pending = task();
        if (pending) await pending;
      } catch (error) {
        onFault(error);
      }
    }
    this.#waiting = this.catchingUp = undefined;
  }

  /** A method of its own, because a closure would slow the caller even where it isn't made. */
  #deliverInTurn(broadcast: Broadcast): void {
    this.inTurn(() => this.#writeReduced(broadcast));
  }

  #deliverNow(broadcast: Broadcast): void {
    if (this.charset) this.#writeReduced(broadcast);
    else this.queue.push(broadcast.spanFor(this.#shape));
  }

  #writeReduced({ announcement }: Broadcast): void {
    for (const message of reduce(announcement, this.capabilities)) this.write(message);
  }
}
