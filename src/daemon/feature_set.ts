import type {
  Feature,
  FeatureCode,
  FeatureHost,
  Features,
  PendingChange,
  RunningFeature,
  ServiceDirectory,
} from "../commands/feature.ts";
import { serviceDirectory } from "../commands/services/directory.ts";
import type { Config } from "../config/config.ts";
import type { Log } from "../log/log.ts";

/** Takes the features through the daemon's start, reloads and stop. */
export class FeatureSet implements Features {
  readonly all: readonly Feature[];
  active: readonly RunningFeature[] = [];
  services: ServiceDirectory = new Map();
  readonly #host: FeatureHost;
  readonly #loaded = new Map<Feature, FeatureCode>();
  readonly #started = new Map<Feature, RunningFeature>();
  #serving = false;

  constructor(host: FeatureHost, all: readonly Feature[]) {
    this.#host = host;
    this.all = all;
  }

  running<Running extends RunningFeature>(feature: Feature<Running>): Running {
    return this.#started.get(feature) as Running;
  }

  /**
   * Loads and prepares the features that a configuration turns on, and then awaits `rest` of what
   * may fail. If any of it rejects, nothing has changed for users.
   */
  async prepare(config: Config, log: Log, rest: () => Promise<void>): Promise<void> {
    const pending: PendingChange[] = [];
    try {
      for (const feature of this.all) {
        const isNew = feature.isOn(config) && !this.#loaded.has(feature);
        if (isNew) this.#loaded.set(feature, await feature.load());
        const change = await this.#loaded.get(feature)?.prepare?.(config, log);
        if (change) pending.push(change);
      }
      if (this.#serving) await this.#startThoseOn(config);
      await rest();
    } catch (error) {
      for (const change of pending.toReversed()) await change.cancel();
      throw error;
    }
    for (const change of pending) await change.commit();
  }

  /** Starts the features that are on, once privileges have been dropped and the store is open. */
  async start(): Promise<void> {
    this.#serving = true;
    await this.#startThoseOn(this.#host.config);
    this.configure();
  }

  /** Follows the configuration that the daemon has just taken. */
  configure(): void {
    const on = this.all.filter((feature) => feature.isOn(this.#host.config));
    this.active = on.flatMap((feature) => this.#started.get(feature) ?? []);
    this.services = serviceDirectory(on);
    for (const running of this.#started.values()) running.configure?.();
  }

  /** Closes the features' ports, so that nothing new arrives while the daemon stops. */
  async release(): Promise<void> {
    for (const code of this.#loaded.values()) await code.release?.();
  }

  stop(): void {
    for (const running of [...this.#started.values()].reverse()) running.stop?.();
  }

  async #startThoseOn(config: Config): Promise<void> {
    for (const feature of this.all) {
      if (!feature.isOn(config) || this.#started.has(feature)) continue;
      const running = await this.#loaded.get(feature)!.start(this.#host);
      this.#started.set(feature, running);
      if (running.onChange) this.#host.live.subscribe(running.onChange.bind(running));
    }
  }
}
