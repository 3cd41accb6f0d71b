import type { Fleet } from "./fleet.ts";
import type { Seat } from "./ledger.ts";

/** Messages under way at full speed. With more, a member would overflow ngIRCd's 32 KiB queue. */
const WINDOW = 128;
const LONGEST_MS = 600_000;

/**
 * Whose turn it is to speak. The walk visits every seat, in steps so long that two messages in a
 * row seldom share a channel. If they did, a daemon could send both in one write.
 */
export function speakerOf(seats: readonly Seat[], turn: number): Seat {
  let stride = Math.round(seats.length * 0.618);
  while (greatestCommonDivisor(stride, seats.length) > 1) stride++;
  return seats[turn * stride % seats.length]!;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Has `count` messages said, `rate` a second, without waiting for any to arrive. */
export async function sayAtPace(
  fleet: Fleet,
  seats: readonly Seat[],
  count: number,
  rate: number,
): Promise<void> {
  for (let said = 0, start = performance.now(); said < count; await fleet.pause(1)) {
    const due = Math.min(count, Math.floor((performance.now() - start) / 1000 * rate));
    while (said < due) fleet.ledger.say(speakerOf(seats, said++));
  }
}

/**
 * Has `count` messages said and delivered: `rate` a second, or else as fast as they arrive. Gives
 * the time that each took to reach its last receiver, in ms.
 */
export async function talk(
  fleet: Fleet,
  seats: readonly Seat[],
  count: number,
  rate?: number,
): Promise<number[]> {
  const { ledger } = fleet;
  const latencies: number[] = [];
  let said = 0;
  const fillWindow = (): void => {
    while (said < Math.min(latencies.length + WINDOW, count)) ledger.say(speakerOf(seats, said++));
  };
  ledger.onDelivered = (latency) => {
    latencies.push(latency);
    if (!rate) fillWindow();
  };
  if (rate) await sayAtPace(fleet, seats, count, rate);
  else fillWindow();
  await fleet.until("the last message", () => latencies.length === count, LONGEST_MS);
  return latencies;
}
