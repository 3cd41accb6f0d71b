import { AccountLimits } from "../commands/accounts/address_limit.ts";
import { SaslRelay } from "../commands/accounts/sasl/relay.ts";
import { NameLists } from "../commands/channels/name_lists.ts";
import { applyChannelBlocks } from "../commands/channels/predefined.ts";
import { ClientServer } from "../commands/client_server.ts";
import type { FeatureHost } from "../commands/feature.ts";
import { followReload } from "../commands/follow_reload.ts";
import { httpRouter } from "../commands/http_router.ts";
import type { StopOutcome } from "../commands/ircd.ts";
import { reactions } from "../commands/reactions.ts";
import { renewOffers } from "../commands/registration/cap_notify.ts";
import type { Config } from "../config/config.ts";
import { isUsable, type LoadedConfig } from "../config/load_config.ts";
import { configForReload } from "../config/reload.ts";
import { announcingLog } from "../delivery/announcing_log.ts";
import { ClientDelivery } from "../delivery/client_delivery.ts";
import { openPam, type Pam } from "../host/pam.ts";
import type { Links } from "../link/links.ts";
import { describeFault } from "../log/error_text.ts";
import { copyingWarnings, type Log } from "../log/log.ts";
import { HttpServer } from "../net/http/http_server.ts";
import { Listeners, type ListeningPort } from "../net/listeners.ts";
import type { Transport } from "../net/stream.ts";
import { lastBytesSent } from "../net/streams/linger.ts";
import type { Text } from "../protocol/bytes.ts";
import { withCloakSalt } from "../rules/cloaks.ts";
import { applyClass } from "../sessions/admission.ts";
import { hangUp } from "../sessions/disconnect.ts";
import { Housekeeping } from "../sessions/housekeeping.ts";
import type { LookupServers } from "../sessions/lookups.ts";
import { enforceNewBanBlocks } from "../sessions/server_bans.ts";
import { Sessions } from "../sessions/sessions.ts";
import { Usage } from "../sessions/usage.ts";
import { type Clock, SYSTEM_CLOCK } from "../state/clock.ts";
import { LiveNetwork } from "../state/live_network.ts";
import { createNetwork } from "../state/network.ts";
import { THIS_SERVER } from "../state/server.ts";
import { runSliced, walkOver } from "../state/slices.ts";
import type { Accounts } from "../store/accounts.ts";
import type { Store } from "../store/store.ts";
import { FeatureSet } from "./feature_set.ts";
import { COMMANDS, FEATURES } from "./features.ts";
import { loadLinks } from "./load_links.ts";
import type { Storage } from "./storage.ts";

export interface DaemonOptions extends LookupServers {
  readonly config: Config;
  /** Reads the configuration again, for a reload. */
  readonly loadConfig: (log: Log) => Promise<LoadedConfig>;
  readonly log: Log;
  /** Dials no other server unless an operator says so. */
  readonly passive?: boolean;
  /** In place of the system's, for tests. */
  readonly clock?: Clock;
  readonly debug?: boolean;
  readonly inheritedSockets?: readonly number[];
  readonly pamConfigDir?: Text;
  /** Makes new passwords cheaper to hash, for tests. */
  readonly hashIterations?: number;
  /** Hears of each exception that a guard catches, so that a test can fail on it. */
  readonly onFault?: (error: unknown) => void;
}

/** Owns the parts of one running server, and takes them through start, reload and stop. */
export class Daemon implements FeatureHost {
  config: Config;
  pam: Pam | undefined;
  links: Links | undefined;
  readonly log: Log;
  readonly live: LiveNetwork;
  readonly delivery: ClientDelivery;
  readonly nameLists: NameLists;
  readonly saslRelay: SaslRelay;
  readonly clock: Clock;
  readonly sessions: Sessions;
  readonly features: FeatureSet = new FeatureSet(this, FEATURES);
  readonly commands = COMMANDS;
  readonly usage = new Usage();
  readonly accountLimits = new AccountLimits();
  readonly started: number;
  readonly debug: boolean;
  readonly stopped: Promise<StopOutcome>;

  readonly #options: DaemonOptions;
  readonly #storage: Storage | undefined;
  readonly #listeners: Listeners;
  readonly #http = new HttpServer({
    answer: httpRouter(this),
    reportFault: (error) => this.reportFault(error),
  });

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
    this.clock = options.clock ?? SYSTEM_CLOCK;
    this.started = this.clock.now();
    this.sessions = new Sessions(this.clock);
    const network = createNetwork(config.global.name, config.global.info);
    this.live = new LiveNetwork(network, this.clock, (error) => this.reportFault(error));
    this.delivery = new ClientDelivery(this.sessions.byUser, this.live.network);
    this.nameLists = new NameLists(this.live.network);
    this.saslRelay = new SaslRelay(this.live);
    this.log = announcingLog(log, this.live, this.delivery);
    this.live.subscribe(this.delivery.onChange);
    this.live.subscribe(reactions(this));
    this.#clients = new ClientServer(this, options);
    const onTransport = (transport: Transport): void => this.#clients.accept(transport);
    const onFailedHandshake = (): void => this.usage.countDrop("handshake");
    this.#listeners = new Listeners({
      log,
      inheritedSockets,
      onTransport,
      onRequest: (transport, drop) => this.#http.serve(transport, drop),
      onFailedHandshake,
    });

    this.stopped = this.#stopRequest.promise.then((outcome) => this.#shutDown(outcome));
  }

  get ports(): readonly ListeningPort[] {
    return this.#listeners.ports;
  }

  get certificateExpiry(): number | undefined {
    return this.#listeners.certificateExpiry;
  }

  get store(): Store | undefined {
    return this.#storage?.store;
  }

  get accounts(): Accounts | undefined {
    return this.store?.accounts;
  }

  get connectionCount(): number {
    return this.sessions.all.size;
  }

  /** All or nothing: whatever can fail comes before the first change. */
  async configure(config: Config, log = this.#options.log): Promise<void> {
    if (config.storage.database !== this.config.storage.database) {
      throw new Error('A new "Database" needs a restart');
    }

    if (config.servers.length > 0) await this.openLinks();
    const pam = await openPam(config, this.log, this.#options.pamConfigDir);
    await this.features.prepare(
      config,
      this.#options.log,
      () => this.#listeners.configure(config, log),
    );
    this.pam = pam;
    const previous = this.config;
    this.config = withCloakSalt(config, this.store?.cloakSalt);
    this.features.configure();
    void this.store?.sweep();
    this.live.commit({ kind: "serverInfo", server: THIS_SERVER, info: config.global.info });
    applyChannelBlocks(this, previous.channels);
    await runSliced(followReload(this, previous));
    await runSliced(renewOffers(this, previous, this.saslRelay.offerFor(previous)));
    await runSliced(walkOver(this.sessions.all, (session) => applyClass(config, session)));
    await runSliced(enforceNewBanBlocks(this, previous));
  }

  /** Begins to serve, once privileges have been dropped. */
  async serve(): Promise<void> {
    await this.#storage?.open(this);
    this.config = withCloakSalt(this.config, this.store?.cloakSalt);
    await this.features.start();
    void this.store?.sweep();
    this.#housekeeping.start();
    this.#listeners.start();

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

  async tryNewDatabase(): Promise<void> {
    const loaded = await this.#options.loadConfig(this.#options.log);
    const { config } = loaded;
    // After a broken file the daemon restarts with the configuration that it has.
    if (!isUsable(loaded)) return;
    if (!config.storage.database || config.storage.database === this.config.storage.database) {
      return;
    }
    await (await import("./storage.ts")).tryDatabase(config, this.config);
  }

  swapCertificate(): Promise<void> {
    // In turn with reloads, so that the ports can't go back to an earlier configuration.
    const swap = this.#reloading.then(() => this.#listeners.configure(this.config));
    this.#reloading = swap.catch(() => {});
    return swap;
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
    this.#http.close();
    await this.features.release();
    // No QUITs: telling each member of each other's would be quadratic, and nobody is left to read.
    const network = this.live.network();
    for (const session of this.sessions.all) {
      hangUp(this, session, farewell, session.userIn(network));
    }
    this.pam?.giveUp();
    await Promise.all([this.links?.stop(farewell), this.#clients.allClosed()]);
    this.features.stop();
    await Promise.all([this.#storage?.close(), lastBytesSent()]);
    return outcome;
  }
}

/** Does all that may need privileges. Rejects with an error whose message is one clear line. */
export async function createDaemon(options: DaemonOptions): Promise<Daemon> {
  const { config, hashIterations } = options;
  const storage = config.storage.database
    ? await (await import("./storage.ts")).Storage.load(config, hashIterations)
    : undefined;
  const daemon = new Daemon(options, storage);
  try {
    await daemon.configure(config);
  } catch (error) {
    await storage?.close();
    throw error;
  }
  return daemon;
}
