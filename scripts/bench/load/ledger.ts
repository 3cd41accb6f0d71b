import type { LoadClient } from "./load_client.ts";
import { writeMark } from "./mark.ts";

const TEXT = "has anyone here tried the new release on a small machine yet";

/** Clients who all hear one another: a channel's members, or without a channel a pair. */
export interface Room {
  readonly channel?: string;
  readonly members: readonly LoadClient[];
  /** Whether the members have `echo-message`, which makes a sender one of the receivers. */
  readonly echoes?: boolean;
}

export interface Seat {
  readonly room: Room;
  readonly index: number;
  client: LoadClient;
  said: number;
  /** How many messages it has heard from each member. */
  readonly heard: Uint32Array;
}

/** A message has come twice, out of order, or to the wrong client. */
export class Misdelivery extends Error {}

interface Message {
  readonly from: Seat;
  /** How many its sender had said before. */
  readonly sequence: number;
  readonly sentAt: number;
  missing: number;
}

/**
 * Holds each member of a room to hearing every other member's messages once, in the order in which
 * they were said. IRC promises no order between two senders.
 */
export class Ledger {
  deliveries = 0;
  /** Called when a message has reached the last of its receivers. */
  onDelivered?: (latencyMs: number, room: Room) => void;
  readonly #pending = new Map<number, Message>();
  #next = 0;

  /** The number of messages that some receiver still lacks. */
  get underWay(): number {
    return this.#pending.size;
  }

  /** A client sits in one room: the one for which this was last called. */
  seat(room: Room): Seat[] {
    return room.members.map((client, index) => {
      const seat = { room, index, client, said: 0, heard: new Uint32Array(room.members.length) };
      this.reseat(seat, client);
      return seat;
    });
  }

  /** Gives a seat to a new connection, which must go on exactly where the former left off. */
  reseat(seat: Seat, client: LoadClient): void {
    seat.client = client;
    client.onMark = (number) => this.#hear(seat, number);
  }

  say(from: Seat): void {
    const { room, index, client } = from;
    const number = this.#next++;
    const missing = receiversIn(room);
    this.#pending.set(number, { from, sequence: from.said++, sentAt: performance.now(), missing });
    const target = room.channel ?? room.members[1 - index]!.nick;
    client.send(`PRIVMSG ${target} :${TEXT} ${writeMark(number)}`);
  }

  /** Those who have said something that has reached nobody yet. */
  sendersOfUnheard(): Set<Seat> {
    return new Set(this.#pending.values().filter(isUnheard).map(({ from }) => from));
  }

  /**
   * Takes back what has reached nobody, of the senders that `counts` picks, and gives how many
   * messages that was. Such a message must then never arrive.
   */
  withdrawUnheard(counts: (sender: Seat) => boolean): number {
    const before = this.#pending.size;
    for (const [number, message] of this.#pending) {
      if (!counts(message.from) || !isUnheard(message)) continue;
      this.#pending.delete(number);
      message.from.said--;
    }
    return before - this.#pending.size;
  }

  /** Whether all that was said has arrived, in the rooms that `counts` picks. */
  isSettled(counts: (room: Room) => boolean = () => true): boolean {
    return !this.#pending.values().some(({ from }) => counts(from.room));
  }

  /** Describes the oldest message that is still under way, if it was sent before `time`. */
  lostBefore(time: number): string | undefined {
    const [oldest] = this.#pending;
    if (!oldest || oldest[1].sentAt >= time) return undefined;
    const [number, { from: { room, index }, missing }] = oldest;
    return `message ${number} of ${room.members[index]!.nick} never reached ${missing} receivers`;
  }

  #hear(seat: Seat, number: number): void {
    const message = this.#pending.get(number);
    if (!message) throw new Misdelivery(`got message ${number} twice`);
    const { from, sequence } = message;
    if (from.room !== seat.room || (from === seat && !seat.room.echoes)) {
      throw new Misdelivery(`got message ${number}, which was meant for others`);
    }
    const expected = seat.heard[from.index]!++;
    if (sequence < expected) throw new Misdelivery(`got message ${number} twice`);
    if (sequence > expected) throw new Misdelivery(`got message ${number} ahead of an earlier one`);
    this.deliveries++;
    if (--message.missing > 0) return;
    this.#pending.delete(number);
    this.onDelivered?.(performance.now() - message.sentAt, from.room);
  }
}

function receiversIn({ members, echoes }: Room): number {
  return echoes ? members.length : members.length - 1;
}

function isUnheard({ from, missing }: Message): boolean {
  return missing === receiversIn(from.room);
}
