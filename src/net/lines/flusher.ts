import { setImmediate } from "node:timers";
import { endTurn } from "./chunks.ts";
import { forgetRanges } from "./ranges.ts";

export interface Flushable {
  flush(): void;
}

/**
 * Writing to this many sockets costs milliseconds, and about the same for one line each as for a
 * hundred. When such flushes follow each other, the daemon reads between them for twice as long as
 * the last one took, so that each write carries more. Smaller flushes never wait, and neither does
 * the answer to a client's own command.
 */
const LARGE_FLUSH = 256;
const LONGEST_REST_MS = 40;

const waiting: Flushable[] = [];
const urgent: Flushable[] = [];
let restUntil = 0;
let isResting = false;

/** Flushes a queue when this turn of the event loop ends, so that it is written once in a turn. */
export function flushSoon(queue: Flushable): void {
  if (waiting.push(queue) === 1) setImmediate(atEndOfTurn);
}

/** Moves a waiting queue ahead: whoever asked something shouldn't wait for a whole audience. */
export function flushFirst(queue: Flushable): void {
  if (urgent.at(-1) === queue) return;
  if (urgent.push(queue) === 1 && isResting) setImmediate(flushUrgent);
}

function atEndOfTurn(): void {
  if (waiting.length < LARGE_FLUSH) return flushAll();
  const rest = restUntil - performance.now();
  if (rest <= 0) return flushMany();
  isResting = true;
  setTimeout(flushMany, rest);
  flushUrgent();
}

function flushUrgent(): void {
  for (const queue of urgent.splice(0)) queue.flush();
}

function flushMany(): void {
  isResting = false;
  const began = performance.now();
  flushAll();
  const ended = performance.now();
  restUntil = ended + Math.min(2 * (ended - began), LONGEST_REST_MS);
}

function flushAll(): void {
  // A queue that fails ends its session, whose QUIT makes the list grow while it is walked.
  let flushed = 0;
  try {
    flushUrgent();
    while (flushed < waiting.length) waiting[flushed++]!.flush();
  } finally {
    waiting.splice(0, flushed);
    if (waiting.length > 0) setImmediate(flushAll);
    else {
      endTurn();
      forgetRanges();
    }
  }
}
