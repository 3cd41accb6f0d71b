import type { Fleet } from "../bench/load/fleet.ts";
import { registerOne } from "../bench/load/populate.ts";
import { logIn, makeAccount } from "./accounts.ts";
import type { Chain, Server } from "./chain.ts";

/** An account on each server that is not always on, and connects only for its offline messages. */
export class Absentees {
  /** Offline messages that have arrived. */
  count = 0;
  #rounds = 0;

  constructor(private readonly fleet: Fleet, private readonly chain: Chain) {}

  async makeAccounts(): Promise<void> {
    for (const server of this.chain.servers) {
      const client = await registerOne(this.fleet, {
        door: server.doors.tls,
        nick: nickOn(server),
      });
      await makeAccount(client);
      await client.ask("PRIVMSG NickServ :SET ALWAYS-ON OFF", /^:NickServ!.* NOTICE /);
      await client.quit();
    }
  }

  /** Each is written to before `work`, and must get that message, and no other, after it. */
  async missing<T>(work: () => Promise<T>): Promise<T> {
    const text = `offline message ${++this.#rounds}`;
    const { servers } = this.chain;
    await Promise.all(servers.map((server) => {
      const nick = nickOn(server);
      return server.operator.ask(`PRIVMSG ${nick} :${text}`, new RegExp(` NOTICE .*${nick}`));
    }));
    const result = await work();
    await Promise.all(servers.map((server) => this.#collect(server, text)));
    return result;
  }

  async #collect(server: Server, text: string): Promise<void> {
    const client = await this.fleet.connect(server.doors.tls, nickOn(server));
    const texts: string[] = [];
    client.onLine = (line) => texts.push(...line.match(/(?<= PRIVMSG \S+ :).*/) ?? []);
    await Promise.all([client.expect(new RegExp(`:${text}$`)), logIn(client, "server-time")]);
    await client.quit();
    if (texts.length > 1) throw new Error(`${client.nick} got ${texts.join(", ")}`);
    this.count++;
  }
}

function nickOn({ name }: Server): string {
  return `gone${name.split(".")[0]}`;
}
