import { setImmediate } from "node:timers";

export interface Flushable {
  flush(): void;
}

let waiting: Flushable[] = [];

/** Flushes a queue when this turn of the event loop ends, so that it is written once in a turn. */
export function flushSoon(queue: Flushable): void {
  if (waiting.push(queue) === 1) setImmediate(flushAll);
}

function flushAll(): void {
  const queues = waiting;
  waiting = [];
  for (const queue of queues) queue.flush();
}
