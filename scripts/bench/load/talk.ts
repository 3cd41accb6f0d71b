import type { Fleet } from "./fleet.ts";
import type { Seat } from "./ledger.ts";

/** Messages under way at full speed. With more, a member would overflow ngIRCd's 32 KiB queue. */
const WINDOW = 128;
const LONGEST_MS = 600_000;
/** A prime, so that a walk in such steps visits every seat, and seldom two neighbours in a row. */
const STRIDE = 100_003;

export function speakerOf(seats: readonly Seat[], turn: number): Seat {
  return seats[turn * STRIDE % seats.length]!;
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
  const sayUpTo = (due: number): void => {
    while (said < Math.min(due, count)) ledger.say(speakerOf(seats, said++));
  };
  ledger.onDelivered = (latency) => {
    latencies.push(latency);
    if (!rate) sayUpTo(latencies.length + WINDOW);
  };
  if (rate) {
    for (const start = performance.now(); said < count; await fleet.pause(1)) {
      sayUpTo(Math.floor((performance.now() - start) / 1000 * rate));
    }
  } else sayUpTo(WINDOW);
  await fleet.until("the last message", () => latencies.length === count, LONGEST_MS);
  return latencies;
}
