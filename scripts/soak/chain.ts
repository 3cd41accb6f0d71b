import { type Fleet, LOOPBACK } from "../bench/load/fleet.ts";
import type { LoadClient } from "../bench/load/load_client.ts";
import { registerOne } from "../bench/load/populate.ts";
import { type Daemon, ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";

const HUB = "hub.test";
const LEAVES = ["east.test", "west.test"];

export interface Server {
  readonly name: string;
  readonly daemon: Daemon;
  readonly operator: LoadClient;
}

/** A hub and two leaves, each a process with throttling on. They link only when told to. */
export class Chain implements AsyncDisposable {
  /** The hub comes first. */
  readonly servers: Server[] = [];
  reloads = 0;
  readonly #daemons = new AsyncDisposableStack();

  constructor(private readonly fleet: Fleet) {}

  get leaves(): Server[] {
    return this.servers.slice(1);
  }

  async start(executable: string): Promise<void> {
    const hub = await this.#add(executable, HUB, LEAVES.map((name) => serverBlock(name)));
    const address = `Host = ${LOOPBACK}\nPort = ${hub.port}\nPassive = yes`;
    for (const name of LEAVES) await this.#add(executable, name, [serverBlock(HUB), address]);
  }

  link({ operator }: Server): void {
    operator.send(`CONNECT ${HUB}`);
  }

  split({ operator }: Server): void {
    operator.send(`DISCONNECT ${HUB}`);
  }

  async reload(): Promise<void> {
    this.reloads++;
    for (const { daemon } of this.servers) daemon.process.signal("SIGHUP");
    const reloaded = ({ daemon: { process } }: Server): boolean =>
      process.output.split("Configuration reloaded").length > this.reloads;
    await this.fleet.until("the reloads", () => this.servers.every(reloaded));
  }

  /** The first group of each match in the daemons' logs. */
  logged(pattern: RegExp): string[] {
    return this.servers.flatMap(({ daemon: { process } }) =>
      Array.from(process.output.matchAll(pattern), (match) => match[1]!)
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#daemons.disposeAsync();
  }

  async #add(executable: string, name: string, links: string[]): Promise<Daemon> {
    const settings = [
      `[Global]\nName = ${name}`,
      "[Limits]\nMaxPenaltyTime = -1\nPingTimeout = 120\nPongTimeout = 20",
      "[Operator]\nName = soak\nPassword = soak",
      ...links,
    ];
    const daemon = this.#daemons.use(
      await startDaemon(ngircdLike(executable), settings.join("\n")),
    );
    const nick = `oper${this.servers.length}`;
    const operator = await registerOne(this.fleet, { door: daemon, nick });
    await operator.ask("OPER soak soak", / 381 /);
    this.servers.push({ name, daemon, operator });
    return daemon;
  }
}

function serverBlock(name: string): string {
  return `[Server]\nName = ${name}\nMyPassword = soak\nPeerPassword = soak`;
}
