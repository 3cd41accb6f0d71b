import { join } from "node:path";
import { freePort } from "../../tests/interop/support/peer.ts";
import { type Credentials, makeCredentials } from "../bench/load/credentials.ts";
import type { Door, Fleet } from "../bench/load/fleet.ts";
import type { LoadClient } from "../bench/load/load_client.ts";
import { registerOne } from "../bench/load/populate.ts";
import { type Daemon, ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";
import { linkSettings, serverSettings, THROTTLING } from "./settings.ts";

const HUB = "hub.test";
const LEAVES = ["east.test", "west.test"];
/** This one asks clients for certificates, so that both ways of serving TLS are soaked. */
const ASKS_FOR_CERTIFICATES = "west.test";

export interface Server {
  readonly name: string;
  readonly daemon: Daemon;
  readonly doors: { readonly tls: Door; readonly web: Door; readonly metrics: Door };
  operator: LoadClient;
  isRunning: boolean;
}

/** A hub and two leaves, each a process with its own database. They link only when told to. */
export class Chain implements AsyncDisposable {
  /** The hub comes first. */
  readonly servers: Server[] = [];
  reloads = 0;
  readonly #owned = new AsyncDisposableStack();
  /** What the processes that have been stopped had logged. */
  readonly #earlierLogs: string[] = [];

  constructor(private readonly fleet: Fleet) {}

  get leaves(): Server[] {
    return this.servers.slice(1);
  }

  async start(executable: string): Promise<void> {
    const credentials = this.#owned.use(await makeCredentials());
    const toLeaves = LEAVES.map((name) => linkSettings(name)).join("");
    const hub = await this.#add(executable, HUB, credentials, toLeaves);
    const toHub = linkSettings(HUB, hub.doors.tls.port);
    for (const name of LEAVES) await this.#add(executable, name, credentials, toHub);
  }

  link({ operator }: Server): void {
    operator.send(`CONNECT ${HUB}`);
  }

  split({ operator }: Server): void {
    operator.send(`DISCONNECT ${HUB}`);
  }

  async turnThrottlingOn(): Promise<void> {
    for (const { daemon: { folder } } of this.servers) {
      await Deno.writeTextFile(join(folder, "load.conf"), THROTTLING, { append: true });
    }
    await this.reload();
  }

  async reload(): Promise<void> {
    this.reloads++;
    await Promise.all(this.servers.map(({ name, daemon: { process } }) => {
      const logged = process.output.length;
      process.signal("SIGHUP");
      const isDone = (): boolean => process.output.includes("Configuration reloaded", logged);
      return this.fleet.until(`the reload of ${name}`, isDone);
    }));
  }

  /** Stops a server with SIGTERM, as a service manager does. */
  async stop(server: Server): Promise<void> {
    const { process } = server.daemon;
    server.isRunning = false;
    let status: Deno.CommandStatus | undefined;
    void process.exited.then((it) => status = it);
    process.signal("SIGTERM");
    await this.fleet.until(`the end of ${server.name}`, () => status !== undefined);
    if (!status!.success) throw new Error(`${server.name} ended with status ${status!.code}`);
  }

  async startAgain(server: Server): Promise<void> {
    this.#earlierLogs.push(server.daemon.process.output);
    await server.daemon.startAgain();
    server.isRunning = true;
    server.operator = await this.#admitOperator(server.doors.tls, server.operator.nick);
  }

  /** The first group of each match in the daemons' logs. */
  logged(pattern: RegExp): string[] {
    const logs = [...this.#earlierLogs, ...this.servers.map(({ daemon }) => daemon.process.output)];
    return logs.flatMap((log) => Array.from(log.matchAll(pattern), (match) => match[1]!));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#owned.disposeAsync();
  }

  async #add(
    executable: string,
    name: string,
    credentials: Credentials,
    links: string,
  ): Promise<Server> {
    const ports = { tls: freePort(), web: freePort(), metrics: freePort() };
    const settings = serverSettings(name, ports, credentials, name === ASKS_FOR_CERTIFICATES);
    const daemon = this.#owned.use(await startDaemon(ngircdLike(executable), settings + links));
    const { certificate } = credentials;
    const doors = {
      tls: { port: ports.tls, certificate },
      web: { port: ports.web, certificate, webSocket: true },
      metrics: { port: ports.metrics },
    };
    const operator = await this.#admitOperator(doors.tls, `oper${this.servers.length}`);
    const server = { name, daemon, doors, operator, isRunning: true };
    this.servers.push(server);
    return server;
  }

  async #admitOperator(door: Door, nick: string): Promise<LoadClient> {
    const operator = await registerOne(this.fleet, { door, nick });
    await operator.ask("OPER soak soak", / 381 /);
    return operator;
  }
}
