import type { Fleet } from "../bench/load/fleet.ts";
import { join, registerOne } from "../bench/load/populate.ts";
import type { Server } from "./chain.ts";
import { SPAM } from "./settings.ts";

const STAY_MS = 2000;
const ONE_WEB_SOCKET_IN = 5;
const ONE_SPAMMER_IN = 7;

/** Honest clients who come and go. Each has a nick and a channel that no one had before. */
export class Visitors {
  count = 0;
  /** Where each present visitor is, by number. */
  readonly #present = new Map<number, Server>();
  #avoided?: Server;

  constructor(
    private readonly fleet: Fleet,
    private readonly servers: readonly Server[],
    private readonly channels: readonly string[],
  ) {}

  /** Keeps `atOnce` of them present, and resolves when the last has left. */
  async churn(atOnce: number, goesOn: () => boolean): Promise<void> {
    await Promise.all(Array.from({ length: atOnce }, async (_, index) => {
      await this.fleet.pause(STAY_MS * index / atOnce);
      while (goesOn()) await this.#visit(this.count++);
    }));
  }

  /** Lets the visits to a server end, and starts none there until `work` is done. */
  async avoiding<T>(server: Server, work: () => Promise<T>): Promise<T> {
    this.#avoided = server;
    const haveLeft = (): boolean => this.#present.values().every((it) => it !== server);
    await this.fleet.until(`the visitors of ${server.name} to leave`, haveLeft);
    return await work().finally(() => this.#avoided = undefined);
  }

  async #visit(number: number): Promise<void> {
    const { fleet, channels } = this;
    const servers = this.servers.filter((it) => it !== this.#avoided);
    const server = servers[number % servers.length]!;
    this.#present.set(number, server);
    const door = number % ONE_WEB_SOCKET_IN ? server.doors.tls : server.doors.web;
    const id = number.toString(36);
    const client = await registerOne(fleet, { door, nick: `v${id}` });
    await join(client, channels[number % channels.length]!);
    await join(client, `#visit-${id}`);
    if (number % ONE_SPAMMER_IN === 0) {
      await client.ask(`PRIVMSG #visit-${id} :${SPAM.text}`, new RegExp(SPAM.reason));
    }
    await client.ask(`NICK w${id}`, new RegExp(` NICK :?w${id}$`));
    await fleet.pause(STAY_MS);
    if (number % 2) await client.quit();
    else client.close();
    this.#present.delete(number);
  }
}
