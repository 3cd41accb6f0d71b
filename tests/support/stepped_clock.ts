import { setTimeout as sleep } from "node:timers/promises";

/** A clock that stands still unless it is moved, so that the throttle's waits can be added up. */
export class SteppedClock {
  #now = Date.now();
  #waits = new Set();

  now() {
    return this.#now;
  }

  /** Repeated timers are housekeeping, which has no part in the pace. */
  every() {
    return { cancel() {} };
  }

  after(ms, action) {
    const wait = { due: this.#now + ms, action };
    this.#waits.add(wait);
    return { cancel: () => this.#waits.delete(wait) };
  }

  advance(ms) {
    this.#now += ms;
    for (const wait of this.#waits) {
      if (wait.due <= this.#now + 0.01 && this.#waits.delete(wait)) wait.action();
    }
  }

  /** The seconds for which the throttle holds `work` up. It jumps to the end of each wait. */
  async secondsFor(server, work) {
    const start = this.#now;
    let done = false;
    const result = Promise.resolve(work);
    result.catch(() => {}).then(() => done = true);
    for (; !done; await sleep(0)) {
      if (!server.daemon.sessions.all.values().some(({ throttle }) => throttle.isWaiting)) continue;
      this.advance(Math.min(...this.#waits.values().map(({ due }) => due)) - this.#now);
    }
    await result;
    return Math.round((this.#now - start) / 100) / 10;
  }
}
