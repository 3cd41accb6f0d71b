import { Fleet } from "./load/fleet.ts";
import { cpuSeconds, memoryMiB } from "./load/process_usage.ts";
import { type Daemon, type Program, startDaemon } from "./load/start_daemon.ts";

const PROGRESS_MS = 5000;
const QUIET_MS = 50;
const QUIET_CPU_SECONDS = 0.002;
const LONGEST_SETTLING_MS = 10_000;

/** By label, which ends in the unit. */
export type Figures = Record<string, number>;

/** One run of one program: its daemon, its clients and the figures so far. */
export class Trial implements AsyncDisposable {
  readonly fleet = new Fleet();
  readonly figures: Figures = {};
  #daemon?: Daemon;
  readonly #others = new AsyncDisposableStack();

  constructor(private readonly program: Program, private readonly tell: (news: string) => void) {}

  get daemon(): Daemon {
    if (!this.#daemon) throw new Error("The daemon is not running");
    return this.#daemon;
  }

  /** Stops the daemon that was started before, if any. */
  async start(settings?: string): Promise<Daemon> {
    await this.#daemon?.[Symbol.asyncDispose]();
    this.#daemon = undefined;
    return this.#daemon = await startDaemon(this.program, settings);
  }

  /** Starts a further daemon of the same program, for the measured one to link with. */
  async startOther(settings: string): Promise<Daemon> {
    return this.#others.use(await startDaemon(this.program, settings));
  }

  get memoryMiB(): number {
    return memoryMiB(this.daemon.process.pid);
  }

  /** Does some work, and notes the daemon's CPU time for it and its memory after it. */
  async phase<T>(name: string, work: () => Promise<T>): Promise<T> {
    const { result, seconds } = await this.cost(name, work);
    this.figures[`${name}: CPU (s)`] = seconds;
    this.figures[`${name}: memory (MiB)`] = this.memoryMiB;
    this.tell(`${name} took ${seconds.toFixed(2)} s of CPU`);
    return result;
  }

  /** The daemon's CPU time for some work, with all that it still does after its last answer. */
  async cost<T>(name: string, work: () => Promise<T>): Promise<{ result: T; seconds: number }> {
    const { fleet, daemon: { process: { pid } } } = this;
    await this.#settle();
    const before = cpuSeconds(pid);
    const progress = setInterval(() => {
      const used = (cpuSeconds(pid) - before).toFixed(1);
      this.tell(`${name}: ${fleet.size} clients, ${fleet.ledger.deliveries} deliveries, ${used} s`);
    }, PROGRESS_MS);
    const result = await work().finally(() => clearInterval(progress));
    await this.#settle();
    return { result, seconds: cpuSeconds(pid) - before };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // The daemon goes first, which spares it the work of telling everyone of each departure.
    const stopped = this.#daemon?.[Symbol.asyncDispose]();
    this.fleet[Symbol.dispose]();
    await Promise.all([stopped, this.#others.disposeAsync()]);
  }

  /** Waits until the daemon rests and the clients have read everything. */
  async #settle(): Promise<void> {
    const { fleet, daemon: { process: { pid } } } = this;
    for (const deadline = Date.now() + LONGEST_SETTLING_MS; Date.now() < deadline;) {
      const [cpu, reads] = [cpuSeconds(pid), fleet.reads];
      await fleet.pause(QUIET_MS);
      if (cpuSeconds(pid) - cpu < QUIET_CPU_SECONDS && fleet.reads === reads) return;
    }
  }
}
