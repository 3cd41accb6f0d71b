import { setImmediate } from "node:timers";
import { endTurn } from "./chunks.ts";
import { forgetRanges } from "./ranges.ts";

export interface Flushable {
  /** Gives the number of lines that it took from the queue. */
  flush(): number;
}

/**
 * Writing to this many sockets costs milliseconds, and about the same for one line each as for a
 * hundred. When such flushes follow each other, the daemon rests between them and only reads, so
 * that each write carries more. Smaller flushes never wait, and neither does the answer to a
 * client's own command.
 */
const LARGE_FLUSH = 256;
const LONGEST_REST_MS = 40;
const MAX_REST_FACTOR = 2;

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
  if (waiting.length < LARGE_FLUSH) return void flushAll();
  const rest = restUntil - performance.now();
  if (rest <= 0) return flushMany();
  isResting = true;
  setTimeout(flushMany, rest);
  flushUrgent();
}

function flushUrgent(): void {
  for (const queue of urgent.splice(0)) queue.flush();
}

/**
 * Flushes a large audience, and sets the rest that follows. With one line in each write there is no
 * rest, with two it is as long as the flush, and with three or more twice as long. Where lines
 * seldom share a write, a rest would only delay them, and make the next flush large again.
 */
function flushMany(): void {
  isResting = false;
  const began = performance.now();
  const linesPerWrite = flushAll();
  const ended = performance.now();
  const factor = Math.min(linesPerWrite - 1, MAX_REST_FACTOR);
  restUntil = ended + Math.min(factor * (ended - began), LONGEST_REST_MS);
}

/** Flushes every waiting queue, and gives the mean number of lines that one held. */
function flushAll(): number {
  // A queue that fails ends its session, whose QUIT makes the list grow while it is walked.
  let flushed = 0;
  let lines = 0;
  try {
    flushUrgent();
    while (flushed < waiting.length) lines += waiting[flushed++]!.flush();
    return lines / flushed;
  } finally {
    waiting.splice(0, flushed);
    if (waiting.length > 0) setImmediate(flushAll);
    else {
      endTurn();
      forgetRanges();
    }
  }
}
