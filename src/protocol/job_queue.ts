/** Runs costly jobs a few at a time, in the order in which they came. */
export class JobQueue {
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  constructor(private readonly maxRunning: number, private readonly maxWaiting: number) {}

  /** Undefined, and the job is not run, if too many are waiting. */
  tryRun<T>(job: () => T | Promise<T>): Promise<T> | undefined {
    const full = this.#running >= this.maxRunning && this.#waiting.length >= this.maxWaiting;
    return full ? undefined : this.#run(job);
  }

  async #run<T>(job: () => T | Promise<T>): Promise<T> {
    if (this.#running < this.maxRunning) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await job();
    } finally {
      // The place passes straight on, so that no newcomer can take it.
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
