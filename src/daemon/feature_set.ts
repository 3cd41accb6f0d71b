import type {
  Demand,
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
import type { Change } from "../state/change.ts";
import type { Network } from "../state/network.ts";

/** Takes the features through the daemon's start, reloads and stop. */
export class FeatureSet implements Features {
  readonly all: readonly Feature[];
  active: readonly RunningFeature[] = [];
  services: ServiceDirectory = new Map();
  readonly #host: FeatureHost;
  readonly #loaded = new Map<Feature, FeatureCode>();
  readonly #started = new Map<Feature, RunningFeature>();
  /** Those whose start is under way. */
  readonly #starts = new Map<Feature, Promise<void>>();
  /** Those that a change may still call for. */
  #waiting: readonly Feature[] = [];
  #serving = false;

  constructor(host: FeatureHost, all: readonly Feature[]) {
    this.#host = host;
    this.all = all;
  }

  get starting(): Promise<void> | undefined {
    return this.#starts.size > 0
      ? Promise.allSettled(this.#starts.values()).then(() => {})
      : undefined;
  }

  startNow(feature: Feature): Promise<void> | undefined {
    return this.#started.has(feature) ? undefined : this.#start(feature);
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
        const isNew = startsWith(config, feature) && !this.#loaded.has(feature);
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
    const { config, live } = this.#host;
    live.subscribe((change) => this.#startThoseNeeded(change));
    for (const feature of this.all) {
      const { demand } = feature;
      // The configuration, or a feature before this one, may have brought channels that need it.
      if (startsWith(config, feature) || (demand && isNeededIn(live.network(), demand))) {
        await this.#start(feature);
      } else if (demand) this.#waiting = [...this.#waiting, feature];
    }
    await this.starting;
    this.configure();
  }

  /** Follows the configuration that the daemon has just taken. */
  configure(): void {
    this.#listActive();
    this.services = serviceDirectory(this.#thoseOn());
    for (const running of this.#started.values()) running.configure?.();
  }

  /** Closes the features' ports, so that nothing new arrives while the daemon stops. */
  async release(): Promise<void> {
    this.#waiting = [];
    await this.starting;
    for (const code of this.#loaded.values()) await code.release?.();
  }

  stop(): void {
    for (const running of [...this.#started.values()].reverse()) running.stop?.();
  }

  #thoseOn(): Feature[] {
    return this.all.filter((feature) => feature.isOn(this.#host.config));
  }

  #listActive(): void {
    this.active = this.#thoseOn().flatMap((feature) => this.#started.get(feature) ?? []);
  }

  async #startThoseOn(config: Config): Promise<void> {
    for (const feature of this.all) {
      if (startsWith(config, feature) && !this.#started.has(feature)) await this.#start(feature);
    }
  }

  #startThoseNeeded(change: Change): void {
    // Messages are most of all changes, and call for no feature.
    if (change.kind === "saidToChannel" || change.kind === "saidToUser") return;
    for (const feature of this.#waiting) {
      if (!isNeededBy(change, feature.demand!)) continue;
      this.#waiting = this.#waiting.filter((it) => it !== feature);
      this.startNow(feature)?.catch((error) => this.#host.reportFault(error));
    }
  }

  /** A reload, a change and a command may ask at the same time, and share one start. */
  #start(feature: Feature): Promise<void> {
    const start = this.#starts.get(feature) ??
      this.#loadAndStart(feature).finally(() => this.#starts.delete(feature));
    this.#starts.set(feature, start);
    return start;
  }

  async #loadAndStart(feature: Feature): Promise<void> {
    if (!this.#loaded.has(feature)) this.#loaded.set(feature, await feature.load());
    const running = await this.#loaded.get(feature)!.start(this.#host);
    this.#started.set(feature, running);
    if (running.onChange) this.#host.live.subscribe(running.onChange.bind(running));
    if (!feature.demand) return;
    // It is on under any configuration, so it need not wait for the end of a reload.
    running.configure?.();
    this.#listActive();
  }
}

/** Whether a configuration has a feature start without waiting for its first use. */
function startsWith(config: Config, feature: Feature): boolean {
  const { demand } = feature;
  return feature.isOn(config) && (!demand || (demand.byConfig?.(config) ?? false));
}

function isNeededIn({ channels }: Network, { bySetting }: Demand): boolean {
  return bySetting !== undefined &&
    [...channels.values()].some(({ settings }) => settings.some(bySetting));
}

function isNeededBy(change: Change, { bySetting, byUserMode }: Demand): boolean {
  switch (change.kind) {
    case "introduced":
    case "userModes":
      return byUserMode !== undefined && change.user.modes.includes(byUserMode);
    case "channelOpened":
    case "reincarnated":
      return bySetting !== undefined && change.channel.settings.some(bySetting);
    case "channelUpdated":
      return bySetting !== undefined && change.settings.some(bySetting);
    default:
      return false;
  }
}
