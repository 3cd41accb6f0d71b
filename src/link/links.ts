import type { ServerConfig } from "../config/config.ts";
import { dial } from "../net/dial.ts";
import { Connection } from "../net/lines/connection.ts";
import { type ByteString, fromText, toText } from "../protocol/bytes.ts";
import { foldCase, type Folded, sameName } from "../protocol/fold_case.ts";
import { greetsAsInspircd, type ServerGreeting } from "../protocol/server_greeting.ts";
import type { Timer } from "../state/clock.ts";
import { findServer } from "../state/network.ts";
import type { ServerId } from "../state/server.ts";
import type { Codec } from "./codec.ts";
import { DialPlan } from "./dial_plan.ts";
import { Attempt } from "./handshake/attempt.ts";
import { authenticate } from "./handshake/authenticate.ts";
import { type Agreement, greet, readGreeting, shakeHands } from "./handshake/shake_hands.ts";
import { IRC_PLUS } from "./irc_plus.ts";
import type { Link } from "./link.ts";
import { linkDelivery } from "./link_delivery.ts";
import { BusyError, LinkError } from "./link_error.ts";
import type { LinkHost } from "./link_host.ts";
import { Peers } from "./peers.ts";
import { serveLink } from "./serve_link.ts";

const INTERVAL_MS = 1000;

/** Takes links through their life: dialling or accepting, the handshake, reloads and the end. */
export class Links {
  readonly #host: LinkHost;
  readonly #peers: Peers;
  readonly #plan = new DialPlan();
  /** At most one for each server. */
  readonly #attempts = new Map<Folded, Attempt>();
  /** Each resolves when its connection has closed. */
  readonly #running = new Set<Promise<void>>();
  #blocks: readonly ServerConfig[] = [];
  #stopped = false;
  #timer: Timer | undefined;

  constructor(host: LinkHost) {
    this.#host = host;
    this.#peers = new Peers(host);
    host.live.subscribe(linkDelivery(this.#peers));
  }

  get established(): ReadonlyMap<ServerId, Link> {
    return this.#peers.byServer;
  }

  /** Follows the configuration, at the start and after each reload. */
  update(): void {
    const { servers } = this.#host.config;
    for (const { name } of this.#blocks) {
      const block = servers.find((block) => sameName(block.name, name));
      const link = this.#linkTo(name);
      if (!block) this.#end(name, "Server is no longer configured");
      else if (link) link.block = block;
    }
    this.#blocks = servers;
    this.#plan.reset();
    this.#startTimer();
    this.#tick();
  }

  /** Takes over a connection that has greeted as a server. Resolves when it is closed. */
  async accept(connection: Connection, greeting: ServerGreeting): Promise<void> {
    const attempt = new Attempt(this.#host.clock.now(), connection);
    const { servers } = this.#host.config;
    let codec: Codec;
    let block: ServerConfig;
    // fail2ban acts on "Refused", which a peer that knows its password doesn't deserve.
    let verb = "Refused";
    try {
      codec = greetsAsInspircd(greeting.capab)
        ? (await import("./inspircd/mod.ts")).INSPIRCD
        : IRC_PLUS;
      block = await authenticate(servers, codec.credentials(greeting), connection.transport);
      verb = "Dropped";
      const outdated = this.#stopped || servers !== this.#host.config.servers;
      if (outdated) throw new BusyError();
      this.#peers.refuseKnown(block.name);
      this.#settleCrossing(block.name);
    } catch (error) {
      if (error instanceof BusyError) verb = "Dropped";
      const { message } = error as LinkError;
      const who = `${connection.transport.peer.address}: server "${greeting.server[0]}"`;
      this.#host.log.info(toText(`${verb} ${who}: ${message}`));
      attempt.abandon(message);
      return connection.close();
    }
    return this.#run(
      block,
      attempt,
      codec,
      () => codec.answer(this.#host, connection, block, greeting),
    );
  }

  /** Dials now, and again whenever a configured link is lost. */
  connect(block: ServerConfig): void {
    this.#startTimer();
    this.#plan.want(block, true);
    if (!this.#isBusy(block)) this.#dial(block);
  }

  /** Ends a link and stops dialling it. False where no such link is configured or up. */
  disconnect(name: ByteString, reason: ByteString): boolean {
    const block = this.#linkTo(name)?.block ?? this.#blocks.find((it) => sameName(it.name, name));
    if (!block) return false;
    this.#plan.want(block, false);
    this.#end(name, reason);
    return true;
  }

  /** Ends a link, which may be dialled again. */
  split(server: ServerId, reason: ByteString): void {
    const link = this.established.get(server);
    if (link) this.#peers.drop(link, reason);
  }

  async stop(reason: ByteString): Promise<void> {
    this.#stopped = true;
    this.#timer?.cancel();
    for (const attempt of this.#attempts.values()) attempt.abandon(reason);
    for (const link of this.established.values()) this.#peers.hangUp(link, reason);
    await Promise.all(this.#running);
  }

  #startTimer(): void {
    this.#timer ??= this.#host.clock.every(INTERVAL_MS, () => this.#tick());
  }

  #tick(): void {
    const { config, passive } = this.#host;
    const now = this.#host.clock.now();
    this.#peers.checkAlive(now);
    for (const attempt of this.#attempts.values()) {
      if (now - attempt.started > config.limits.pongTimeout * 1000) attempt.abandon("Timeout");
    }
    // A link that breaks is dialled again after a pause, not at once.
    for (const { block } of this.established.values()) this.#plan.wait(block, config, now);
    const due = this.#plan.due(config, passive, (block) => this.#isBusy(block), now);
    for (const block of due) this.#dial(block);
  }

  #isBusy({ name }: ServerConfig): boolean {
    return this.#attempts.has(foldCase(name)) || !!findServer(this.#host.live.network(), name);
  }

  #linkTo(name: ByteString): Link | undefined {
    return this.established.values().find(({ server }) => sameName(server.name, name));
  }

  #end(name: ByteString, reason: ByteString): void {
    this.#attempts.get(foldCase(name))?.abandon(reason);
    const link = this.#linkTo(name);
    if (link) this.#peers.drop(link, reason);
  }

  /**
   * Resolves two simultaneous connections between the same servers. Both keep the one that the
   * server with the lower name has dialled.
   */
  #settleCrossing(name: ByteString): void {
    const rival = this.#attempts.get(foldCase(name));
    const oursWins = foldCase(this.#host.config.global.name) < foldCase(name);
    if (rival?.outgoing && rival.connection && oursWins) throw new LinkError("Crossed connect");
    rival?.abandon("Crossed connect");
  }

  #dial(block: ServerConfig): void {
    const { config, log } = this.#host;
    const attempt = new Attempt(this.#host.clock.now());
    log.info(`Connecting to "${toText(block.name)}" at ${block.host}, port ${block.port}`);
    void this.#run(block, attempt, IRC_PLUS, async () => {
      const transport = await dial({
        ...block,
        ipv4: config.options.connectIPv4,
        ipv6: config.options.connectIPv6,
        tls: block.sslConnect ? { verify: block.sslVerify, config: config.ssl } : undefined,
        signal: attempt.signal,
      });
      const connection = attempt.connection = new Connection(transport, this.#host.clock.now());
      attempt.signal.throwIfAborted();
      greet(config, connection, block);
      const greeting = await readGreeting(connection);
      await authenticate([block], IRC_PLUS.credentials(greeting), transport);
      return shakeHands(this.#host, connection, block, greeting);
    });
  }

  #run(
    block: ServerConfig,
    attempt: Attempt,
    codec: Codec,
    agree: () => Agreement | Promise<Agreement>,
  ): Promise<void> {
    const running = this.#establish(block, attempt, codec, agree).then(async (link) => {
      if (link) await serveLink(this.#peers, link);
      await attempt.connection?.close();
      this.#running.delete(running);
    });
    this.#running.add(running);
    return running;
  }

  async #establish(
    block: ServerConfig,
    attempt: Attempt,
    codec: Codec,
    agree: () => Agreement | Promise<Agreement>,
  ): Promise<Link | undefined> {
    const key = foldCase(block.name);
    this.#attempts.set(key, attempt);
    try {
      const agreement = await agree();
      attempt.signal.throwIfAborted();
      return this.#peers.add(agreement, (link) => codec.open(this.#peers, link, agreement));
    } catch (thrown) {
      const error: Error = attempt.signal.reason ?? thrown;
      const reason = error instanceof LinkError ? error.message : fromText(error.message);
      // The reason may name an address, which &SERVER must not show.
      this.#host.log.info(toText(`No link with "${block.name}": ${reason}`));
      this.#host.log.warn(`Can't link with "${toText(block.name)}"; the log says why`);
      attempt.abandon(reason);
      return undefined;
    } finally {
      if (this.#attempts.get(key) === attempt) this.#attempts.delete(key);
      this.#plan.wait(block, this.#host.config, this.#host.clock.now());
    }
  }
}
