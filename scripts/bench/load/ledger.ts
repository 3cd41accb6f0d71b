import type { LoadClient } from "./load_client.ts";
import { writeMark } from "./mark.ts";

const TEXT = "has anyone here tried the new release on a small machine yet";

/** Clients who all hear one another: a channel's members, or without a channel a pair. */
export interface Room {
  readonly channel?: string;
  readonly members: readonly LoadClient[];
}

export interface Seat {
  readonly room: Room;
  readonly index: number;
  said: number;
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
      const seat = { room, index, said: 0 };
      const heard = new Uint32Array(room.members.length);
      client.onMark = (number) => this.#hear(seat, heard, number);
      return seat;
    });
  }

  say(from: Seat): void {
    const { room: { channel, members }, index } = from;
    const number = this.#next++;
    const missing = members.length - 1;
    this.#pending.set(number, { from, sequence: from.said++, sentAt: performance.now(), missing });
    const target = channel ?? members[1 - index]!.nick;
    members[index]!.send(`PRIVMSG ${target} :${TEXT} ${writeMark(number)}`);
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

  #hear(seat: Seat, heard: Uint32Array, number: number): void {
    const message = this.#pending.get(number);
    if (!message) throw new Misdelivery(`got message ${number} twice`);
    const { from, sequence } = message;
    if (from.room !== seat.room || from === seat) {
      throw new Misdelivery(`got message ${number}, which was meant for others`);
    }
    const expected = heard[from.index]!++;
    if (sequence < expected) throw new Misdelivery(`got message ${number} twice`);
    if (sequence > expected) throw new Misdelivery(`got message ${number} ahead of an earlier one`);
    this.deliveries++;
    if (--message.missing > 0) return;
    this.#pending.delete(number);
    this.onDelivered?.(performance.now() - message.sentAt, from.room);
  }
}
