/**
 * Runs costly jobs a few at a time. Their owners, such as clients' addresses, take turns, and each
 * owner's jobs run in the order in which they came.
 */
export class JobQueue {
  /** The owners that have jobs waiting. The one whose turn is next comes first. */
  readonly #waiting = new Map<string, (() => void)[]>();
  #waitingCount = 0;
  #running = 0;

  constructor(private readonly maxRunning: number, private readonly maxWaiting: number) {}

  /** Undefined, and the job is not run, if too many are waiting. */
  tryRun<T>(job: () => T | Promise<T>, owner = ""): Promise<T> | undefined {
    const full = this.#running >= this.maxRunning && this.#waitingCount >= this.maxWaiting;
    return full ? undefined : this.#run(job, owner);
  }

  async #run<T>(job: () => T | Promise<T>, owner: string): Promise<T> {
    if (this.#running < this.maxRunning) this.#running++;
    else await new Promise<void>((start) => this.#wait(owner, start));
    try {
      return await job();
    } finally {
      // The place passes straight on, so that no newcomer can take it.
      const next = this.#takeNext();
      if (next) next();
      else this.#running--;
    }
  }

  #wait(owner: string, start: () => void): void {
    const jobs = this.#waiting.get(owner);
    if (jobs) jobs.push(start);
    else this.#waiting.set(owner, [start]);
    this.#waitingCount++;
  }

  #takeNext(): (() => void) | undefined {
    const [first] = this.#waiting;
    if (!first) return undefined;
    const [owner, jobs] = first;
    this.#waiting.delete(owner);
    if (jobs.length > 1) this.#waiting.set(owner, jobs);
    this.#waitingCount--;
    return jobs.shift();
  }
}
