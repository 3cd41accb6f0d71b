import { AccountLimits } from "../commands/accounts/account_limits.ts";
import { applyConfig } from "../commands/channels/predefined.ts";
import { ClientServer } from "../commands/client_server.ts";
import { Housekeeping } from "../commands/housekeeping.ts";
import type { Ircd, StopOutcome } from "../commands/ircd.ts";
import { reactions } from "../commands/reactions.ts";
import { renewOffers } from "../commands/registration/cap_notify.ts";
import { COMMANDS } from "../commands/table.ts";
import type { Config } from "../config/config.ts";
import type { LoadedConfig } from "../config/load_config.ts";
import { configForReload } from "../config/reload.ts";
import { announcingLog } from "../delivery/announcing_log.ts";
import { ClientDelivery } from "../delivery/client_delivery.ts";
import type { ChatHistory } from "../features/history/history_feature.ts";
import { MetricsPort } from "../features/metrics/metrics_port.ts";
import { openPam, type Pam } from "../host/pam.ts";
import type { Links } from "../link/links.ts";
import { copyingWarnings } from "../log/copying_warnings.ts";
import { describeFault } from "../log/error_text.ts";
import type { Log } from "../log/log.ts";
import { Listeners, type ListeningPort } from "../net/listeners.ts";
import type { Transport } from "../net/stream.ts";
import type { Text } from "../protocol/bytes.ts";
import { hangUp } from "../sessions/disconnect.ts";
import { enforceConfig } from "../sessions/enforce_config.ts";
import type { LookupServers } from "../sessions/lookups.ts";
import { Sessions } from "../sessions/sessions.ts";
import { Usage } from "../sessions/usage.ts";
import { LiveNetwork } from "../state/live_network.ts";
import { createNetwork } from "../state/network.ts";
import type { Store } from "../store/store.ts";
import { loadLinks } from "./load_links.ts";
import type { Storage } from "./storage.ts";

export interface DaemonOptions extends LookupServers {
  readonly config: Config;
  /** Reads the configuration again, for a reload. */
  readonly loadConfig: (log: Log) => Promise<LoadedConfig>;
  readonly log: Log;
  /** Dials no other server unless an operator says so. */
  readonly passive?: boolean;
  readonly debug?: boolean;
  readonly inheritedSockets?: readonly number[];
  readonly pamConfigDir?: Text;
  /** Makes new passwords cheaper to hash, for tests. */
  readonly hashIterations?: number;
  /** Hears of each exception that a guard catches, so that a test can fail on it. */
  readonly onFault?: (error: unknown) => void;
}

/** Owns the parts of one running server, and takes them through start, reload and stop. */
export class Daemon implements Ircd {
  config: Config;
  pam: Pam | undefined;
  links: Links | undefined;
  readonly log: Log;
  readonly live: LiveNetwork;
  readonly delivery: ClientDelivery;
  readonly sessions = new Sessions();
  readonly commands = COMMANDS;
  readonly usage = new Usage();
  readonly accountLimits = new AccountLimits();
  readonly started = Date.now();
  readonly debug: boolean;
  readonly stopped: Promise<StopOutcome>;

  readonly #options: DaemonOptions;
  readonly #storage: Storage | undefined;
  readonly #listeners: Listeners;
  readonly #metrics: MetricsPort;
  readonly #housekeeping = new Housekeeping(this);
  readonly #clients: ClientServer;
  readonly #stopRequest = Promise.withResolvers<StopOutcome>();
  #loadingLinks: Promise<Links> | undefined;
  #reloading: Promise<unknown> = Promise.resolve();

  constructor(options: DaemonOptions, storage: Storage | undefined) {
    const { config, log, inheritedSockets } = options;
    this.#options = options;
    this.#storage = storage;
    this.config = config;
    this.debug = options.debug ?? false;
    const network = createNetwork(config.global.name, config.global.info);
    this.live = new LiveNetwork(network, (error) => this.reportFault(error));
    this.delivery = new ClientDelivery(this.sessions.byUser, this.live.network);
    this.log = announcingLog(log, this.live, this.delivery);
    this.live.subscribe(this.delivery.onChange);
    this.live.subscribe(reactions(this));
    this.#clients = new ClientServer(this, options);
    const onTransport = (transport: Transport): void => this.#clients.accept(transport);
    const onFailedHandshake = (): void => this.usage.countDrop("handshake");
    this.#listeners = new Listeners({ log, inheritedSockets, onTransport, onFailedHandshake });
    this.#metrics = new MetricsPort(this, log);
    this.stopped = this.#stopRequest.promise.then((outcome) => this.#shutDown(outcome));
  }

  get ports(): readonly ListeningPort[] {
    return this.#listeners.ports;
  }

  get store(): Store | undefined {
    return this.#storage?.store;
  }

  get history(): ChatHistory | undefined {
    return this.config.history.enabled ? this.#storage?.history : undefined;
  }

  get connectionCount(): number {
    return this.sessions.all.size;
  }

  /** All or nothing: whatever can fail comes before the first change. */
  async configure(config: Config, log = this.#options.log): Promise<void> {
    if (config.storage.database !== this.config.storage.database) {
      throw new Error('A new "Database" needs a restart');
    }
    await this.#storage?.prepare(config);
    if (config.servers.length > 0) await this.openLinks();
    const pam = await openPam(config, this.#options.pamConfigDir);
    await this.#metrics.configure(config, () => this.#listeners.configure(config, log));
    this.pam = pam;
    const previous = this.config;
    this.config = config;
    this.#storage?.configure(this);
    applyConfig(this, previous.channels);
    renewOffers(this, previous);
    enforceConfig(this, previous);
  }

  /** Begins to serve, once privileges have been dropped. */
  async serve(): Promise<void> {
    await this.#storage?.open(this);
    this.#housekeeping.start();
    this.#listeners.start();
    this.#metrics.start();
    this.links?.update();
  }

  async openLinks(): Promise<Links> {
    this.#loadingLinks ??= loadLinks(this, this.#options.passive ?? false);
    return this.links = await this.#loadingLinks;
  }

  reload(onWarning: (message: Text) => void = () => {}): Promise<Text | undefined> {
    // Warnings may quote the file, so they stay out of &SERVER.
    const log = copyingWarnings(this.#options.log, onWarning);
    const result = this.#reloading.then(() => this.#reloadNow(log));
    this.#reloading = result;
    return result;
  }

  stop(outcome: StopOutcome = "exit"): void {
    this.#stopRequest.resolve(outcome);
  }

  reportFault(error: unknown): void {
    // Not through `this.log`: &SERVER is open to all, and telling it may be what failed.
    this.#options.log.error(describeFault(error));
    this.#options.onFault?.(error);
  }

  async #reloadNow(log: Log): Promise<Text | undefined> {
    try {
      const loaded = await this.#options.loadConfig(log);
      await this.configure(configForReload(this.config, loaded, log), log);
      this.links?.update();
      this.log.notice("Configuration reloaded");
      return undefined;
    } catch (error) {
      const reason = (error as Error).message;
      log.error(`Reload failed, nothing has changed: ${reason}`);
      return reason;
    }
  }

  async #shutDown(outcome: StopOutcome): Promise<StopOutcome> {
    const farewell = outcome === "restart" ? "Server going down (restarting)" : "Server going down";
    this.log.notice(farewell);
    this.#housekeeping.stop();
    await Promise.all([this.#listeners.close(), this.#reloading]);
    await this.#metrics.close();
    // No QUITs: telling each member of each other's would be quadratic, and nobody is left to read.
    const network = this.live.network();
    for (const session of this.sessions.all) {
      hangUp(this, session, farewell, session.userIn(network));
    }
    await Promise.all([this.links?.stop(farewell), this.#clients.allClosed()]);
    await this.#storage?.close();
    return outcome;
  }
}
