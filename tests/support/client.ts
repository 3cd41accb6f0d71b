import assert from "node:assert/strict";
import { fromOctets, toOctets } from "../../src/protocol/bytes.ts";
import { parseMessage } from "../../src/protocol/parse_message.ts";

/** Only a test that is failing waits this long. */
const PATIENCE_MS = 30_000;

/**
 * Compares a line with a pattern in which only `*` is special. A pattern that doesn't start with
 * `@` or `:` leaves out the tags and the source.
 */
export function fits(pattern, line) {
  let text = line;
  if (pattern[0] !== "@") text = text.replace(/^@\S* /, "");
  if (pattern[0] !== "@" && pattern[0] !== ":") text = text.replace(/^:\S* /, "");
  return new RegExp(`^${pattern.split("*").map(RegExp.escape).join(".*")}$`, "s").test(text);
}

/** One end of a connection, for dialogues. Lines are byte strings, one character for each byte. */
export class TestClient {
  nick;
  #conn;
  #lines = [];
  #ended = false;
  #wake = () => {};
  #reading;
  #syncs = 0;

  constructor(conn, nick = "*") {
    this.#conn = conn;
    this.nick = nick;
    this.#reading = this.#read();
  }

  /** Writes bytes as they are. */
  async write(text) {
    let rest = toOctets(text);
    while (rest.length) rest = rest.subarray(await this.#conn.write(rest));
  }

  send(...lines) {
    return this.write(lines.map((line) => `${line}\r\n`).join(""));
  }

  /** The next line, or undefined once the connection has closed. */
  async next() {
    const deadline = Date.now() + PATIENCE_MS;
    while (!this.#lines.length && !this.#ended) {
      assert(Date.now() < deadline, `${this.nick} waited in vain for a line`);
      const { promise, resolve } = Promise.withResolvers();
      const timer = setTimeout(resolve, deadline - Date.now());
      this.#wake = resolve;
      await promise;
      clearTimeout(timer);
    }
    return this.#lines.shift();
  }

  /** All lines up to and including the first that fits. */
  async until(pattern) {
    const lines = [];
    while (!lines.length || !fits(pattern, lines.at(-1))) {
      const line = await this.next().catch(() => undefined);
      if (line === undefined) {
        assert.fail(`${this.nick} never got "${pattern}":\n${lines.join("\n")}`);
      }
      lines.push(line);
    }
    return lines;
  }

  /** All that the server has sent so far. A PING marks the end, so it needs a registered client. */
  async drain() {
    const token = `sync-${++this.#syncs}`;
    await this.send(`PING ${token}`);
    return (await this.until(`PONG * :${token}`)).slice(0, -1);
  }

  /** The next lines are exactly these. Gives the last of them, parsed. */
  async gets(...patterns) {
    let line;
    for (const pattern of patterns) {
      line = await this.next().catch(() => "(nothing)") ?? "(closed)";
      assert(fits(pattern, line), `${this.nick} expected\n  ${pattern}\nand got\n  ${line}`);
    }
    return parseMessage(line);
  }

  async getsNothing() {
    assert.deepEqual(await this.drain(), []);
  }

  /**
   * Sends lines. Awaited, it gives all that has arrived once the server has run them; with
   * `.gets(...)` or `.getsNothing()`, it checks the very next lines instead.
   */
  does(...lines) {
    const sent = this.send(...lines);
    return {
      then: (resolve, reject) => sent.then(() => this.drain()).then(resolve, reject),
      gets: (...patterns) => sent.then(() => this.gets(...patterns)),
      getsNothing: () => sent.then(() => this.getsNothing()),
      until: (pattern) => sent.then(() => this.until(pattern)),
    };
  }

  /** Registers, and gives the lines up to the end of the MOTD. */
  async register(nick, { capabilities = [], password } = {}) {
    this.nick = nick;
    if (password) await this.send(`PASS :${password}`);
    if (capabilities.length) await this.send(`CAP REQ :${capabilities.join(" ")}`, "CAP END");
    await this.send(`NICK ${nick}`, `USER ${nick.replace(/\W/g, "_")} 0 * :Real ${nick}`);
    const lines = await this.until("001 *");
    while (!fits("376 *", lines.at(-1)) && !fits("422 *", lines.at(-1))) {
      lines.push(...await this.until("*"));
    }
    return lines;
  }

  /** Waits for the server to close the connection, and gives the lines before that. */
  async isClosed() {
    const lines = [];
    for (let line; (line = await this.next()) !== undefined;) lines.push(line);
    return lines;
  }

  async close() {
    try {
      this.#conn.close();
    } catch {
      // Closed before.
    }
    await this.#reading;
  }

  [Symbol.asyncDispose]() {
    return this.close();
  }

  async #read() {
    const buffer = new Uint8Array(16384);
    let partial = "";
    for (let count; (count = await this.#conn.read(buffer).catch(() => null)) !== null;) {
      const lines = (partial + fromOctets(buffer.subarray(0, count))).split("\r\n");
      partial = lines.pop();
      this.#lines.push(...lines);
      this.#wake();
    }
    this.#ended = true;
    this.#wake();
  }
}
