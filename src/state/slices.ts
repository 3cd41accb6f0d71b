// Long walks share the event loop with everything else by running in slices. There is one queue in
// the process, as there is one event loop.

/**
 * Work that can pause, written as a generator. Wherever it may pause it yields the number of steps
 * that it has taken since it last did, where a step is about one look at one user or channel. It
 * yields a promise to wait for it. Anything may happen during a `yield`, just as during an `await`,
 * so none may stand between a check and its commit.
 */
export type Walk<Outcome = void> = Generator<number | Promise<void>, Outcome, undefined>;

/** A walk takes this many steps at once, so that a short one never waits behind long ones. */
export const PROMPT_STEPS = 256;

/** How long all walks together may run in one turn of the event loop. */
export const SLICE_MS = 4;

/** How many steps a walk takes before the next in the queue has its turn. */
const STEPS_IN_A_ROW = 64;

/** Each takes a few steps of a walk, and queues itself again if there are more. */
const queue: (() => void)[] = [];
let isScheduled = false;

/**
 * Runs a walk to its end. It gives a promise only if the walk is long or has to wait. `onSteps`
 * hears of the steps as they are taken, so that whoever caused them can be charged.
 */
export function runSliced(walk: Walk, onSteps?: (steps: number) => void): void | Promise<void> {
  const first = advance(walk, PROMPT_STEPS, onSteps);
  if (first === "ended") return;
  return new Promise((resolve, reject) => {
    const follow = (state: WalkState): void => {
      if (state === "ended") resolve();
      else if (state === "paused") enqueue(resume);
      else state.then(() => enqueue(resume), reject);
    };
    const resume = (): void => {
      try {
        follow(advance(walk, STEPS_IN_A_ROW, onSteps));
      } catch (error) {
        reject(error);
      }
    };
    follow(first);
  });
}

/** A walk that does one step of work for each item. */
export function* walkOver<Item>(items: Iterable<Item>, visit: (item: Item) => void): Walk {
  for (const item of items) {
    visit(item);
    yield 1;
  }
}

let lastOwnTurn = Promise.resolve();

/**
 * Resolves in a turn of the event loop that no other caller gets. It is for what follows a walk and
 * can't be sliced, since walks that began together also end together.
 */
export function ownTurn(): Promise<void> {
  return lastOwnTurn = lastOwnTurn.then(() => new Promise((resolve) => setTimeout(resolve)));
}

type WalkState = "ended" | "paused" | Promise<void>;

function advance(walk: Walk, most: number, onSteps?: (steps: number) => void): WalkState {
  let steps = 0;
  let state: WalkState = "paused";
  while (state === "paused" && steps < most) {
    const { done, value } = walk.next();
    if (done) state = "ended";
    else if (typeof value === "number") steps += value;
    else state = value;
  }
  onSteps?.(steps);
  return state;
}

function enqueue(resume: () => void): void {
  queue.push(resume);
  if (!isScheduled) schedule();
}

function schedule(): void {
  isScheduled = true;
  // A timer, because after `setImmediate` the runtime doesn't look at the sockets.
  setTimeout(runSlice);
}

function runSlice(): void {
  const end = performance.now() + SLICE_MS;
  do queue.shift()!(); while (queue.length > 0 && performance.now() < end);
  if (queue.length > 0) schedule();
  else isScheduled = false;
}
