import { Buffer } from "node:buffer";
import type { Dialogue } from "./dialogue.ts";

const REPLY_TIMEOUT_MS = 60_000;
const FENCE = "FENCE";

/** What each client received after one step. */
export type Replies = Map<string, string[]>;

class Client implements Disposable {
  open = true;
  #buffer = "";
  #registered = false;

  constructor(private connection: Deno.TcpConn) {
    connection.setNoDelay(true);
  }

  /** Sends the lines, then a fence, and returns all that arrives before the fence's answer. */
  async exchange(...lines: string[]): Promise<string[]> {
    // ngIRCd answers no PING before registration, but it does refuse a CAP subcommand.
    const fence = `${this.#registered ? "PING" : "CAP"} ${FENCE}`;
    const received: string[] = [];
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      this.connection.close();
    }, REPLY_TIMEOUT_MS);
    const bytes = Buffer.from([...lines, fence, ""].join("\r\n"), "latin1");
    await this.connection.write(bytes).catch(() => {});
    for (let line; (line = await this.#readLine()) !== undefined;) {
      if (line.includes(FENCE)) break;
      if (line.split(" ")[1] === "001") this.#registered = true;
      received.push(line);
    }
    clearTimeout(timer);
    if (late) throw new Error(`No answer to ${[...lines, fence]} after:\n${received.join("\n")}`);
    return this.open ? received : [...received, "(closed)"];
  }

  async #readLine(): Promise<string | undefined> {
    while (!this.#buffer.includes("\r\n")) {
      const chunk = Buffer.alloc(16384);
      const size = await this.connection.read(chunk).catch(() => null);
      if (size === null) return void (this.open = false);
      this.#buffer += chunk.toString("latin1", 0, size);
    }
    const line = this.#buffer.slice(0, this.#buffer.indexOf("\r\n"));
    this.#buffer = this.#buffer.slice(line.length + 2);
    return line;
  }

  [Symbol.dispose](): void {
    this.connection[Symbol.dispose]();
  }
}

/** Plays a dialogue to the server on a loopback port, and returns the replies to each step. */
export async function play({ users, steps }: Dialogue, port: number): Promise<Replies[]> {
  using stack = new DisposableStack();
  const clients = new Map<string, Client>();
  async function connected(name: string): Promise<Client> {
    if (!clients.get(name)?.open) {
      clients.set(name, stack.use(new Client(await Deno.connect({ hostname: "127.0.0.1", port }))));
    }
    return clients.get(name)!;
  }

  for (const nick of users) {
    await (await connected(nick)).exchange(`NICK ${nick}`, `USER ${nick} 0 * :Real ${nick}`);
  }
  const transcript: Replies[] = [];
  for (const { client, line } of steps) {
    const own = await (await connected(client)).exchange(line);
    const everyone = [...clients].map(async ([name, other]): Promise<[string, string[]]> => [
      name,
      name === client ? own : other.open ? await other.exchange() : [],
    ]);
    transcript.push(new Map(await Promise.all(everyone)));
  }
  return transcript;
}
