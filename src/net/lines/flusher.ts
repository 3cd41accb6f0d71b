import { setImmediate } from "node:timers";
import { endTurn } from "./chunks.ts";

export interface Flushable {
  flush(): void;
}

const waiting: Flushable[] = [];
const urgent: Flushable[] = [];

/** Flushes a queue when this turn of the event loop ends, so that it is written once in a turn. */
export function flushSoon(queue: Flushable): void {
  if (waiting.push(queue) === 1) setImmediate(flushAll);
}

/** Moves a waiting queue ahead: whoever asked something shouldn't wait for a whole audience. */
export function flushFirst(queue: Flushable): void {
  if (urgent.at(-1) !== queue) urgent.push(queue);
}

function flushAll(): void {
  // A queue that fails ends its session, whose QUIT makes the list grow while it is walked.
  let flushed = 0;
  try {
    for (const queue of urgent.splice(0)) queue.flush();
    while (flushed < waiting.length) waiting[flushed++]!.flush();
  } finally {
    waiting.splice(0, flushed);
    if (waiting.length > 0) setImmediate(flushAll);
    else endTurn();
  }
}
