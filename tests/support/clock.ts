/** A clock that runs as the real one does, and that a test can put forward. Pass it as `clock`. */
export class TestClock {
  #ahead;
  #timers = new Set();

  /** `ahead` is in milliseconds, and negative for a clock that is behind. */
  constructor(ahead = 0) {
    this.#ahead = ahead;
  }

  now() {
    return Date.now() + this.#ahead;
  }

  /** Jumps forward. Each timer that has become due fires once, as after a suspend. */
  advance(ms) {
    this.#ahead += ms;
    for (const timer of [...this.#timers].sort((one, other) => one.due - other.due)) {
      if (!this.#timers.has(timer)) continue;
      if (timer.due <= this.now()) this.#fire(timer);
      else this.#arm(timer, timer.due - this.now());
    }
  }

  after(ms, action) {
    return this.#start({ action }, ms);
  }

  every(ms, action) {
    return this.#start({ action, interval: ms }, ms);
  }

  #start(timer, ms) {
    this.#timers.add(timer);
    this.#arm(timer, ms);
    return { cancel: () => this.#stop(timer) };
  }

  #arm(timer, ms) {
    clearTimeout(timer.real);
    timer.due = this.now() + ms;
    timer.real = setTimeout(() => this.#fire(timer), ms);
  }

  #stop(timer) {
    clearTimeout(timer.real);
    this.#timers.delete(timer);
  }

  #fire(timer) {
    if (timer.interval === undefined) this.#stop(timer);
    else this.#arm(timer, timer.interval);
    timer.action();
  }
}
