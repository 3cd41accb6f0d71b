import { fromText, toText } from "../../protocol/bytes.ts";
import { formatMessage, isWord } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { batchType, isRefusal, type Line } from "../state/line.ts";
import { Reader } from "./reader.ts";

/** A line for the server, as Unicode text: the command, then its parameters. */
export interface Command {
  readonly words: readonly string[];
  readonly tags?: Readonly<Record<string, string | undefined>>;
}

/** The server has said no. `code` is the numeric, or the code of a FAIL. */
export class Refusal extends Error {
  constructor(readonly code: string, text: string) {
    super(text);
  }

  static of({ command, params }: Line): Refusal {
    return new Refusal(command === "FAIL" ? params[1]! : command, params.at(-1) ?? "");
  }
}

/** The connection has ended, or there is none. */
export class Disconnected extends Error {
  constructor(reason = "There is no connection to the server") {
    super(reason);
  }
}

/** For work in the background, which a refusal or a lost connection simply ends. */
export function ignoreExpected(error: unknown): void {
  if (!(error instanceof Refusal || error instanceof Disconnected)) throw error;
}

/** After this much silence the client sends a PING, and after as much again it gives up. */
const SILENCE_MS = 25_000;

interface Waiter {
  accepts(line: Line): boolean;
  resolve(line: Line): void;
  reject(error: Error): void;
}

/** One WebSocket to the server. It pairs requests with their answers, and notices when it is dead. */
export class Connection {
  /** Resolves when the connection has ended, for whatever reason. */
  readonly closed: Promise<Disconnected>;
  readonly #ending = Promise.withResolvers<Disconnected>();
  readonly #socket: WebSocket;
  readonly #waiters = new Set<Waiter>();
  readonly #unsent: string[] = [];
  #end: Disconnected | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #labels = 0;

  constructor(url: string, onLine: (line: Line) => void) {
    this.closed = this.#ending.promise;
    const reader = new Reader();
    const socket = this.#socket = new WebSocket(url, "text.ircv3.net");
    socket.onopen = () => this.#unsent.splice(0).forEach((text) => socket.send(text));
    socket.onclose = () => this.close();
    socket.onmessage = ({ data }) => {
      this.#after(SILENCE_MS, () => this.checkAlive(SILENCE_MS));
      const line = reader.read(data, Date.now());
      if (!line) return;
      if (line.command === "PING") return this.send("PONG", ...line.params);
      onLine(line);
      if (line.command === "ERROR") return this.close(line.params[0]);
      for (const waiter of this.#waiters) {
        if (waiter.accepts(line) && this.#waiters.delete(waiter)) waiter.resolve(line);
      }
    };
    this.#after(SILENCE_MS, () => this.close());
  }

  get isClosed(): boolean {
    return this.#end !== undefined;
  }

  /** Sends a command, and waits for no answer. */
  send(...words: string[]): void {
    this.write(encode({ words }));
  }

  /** Sends a line as it is. */
  write(text: string): void {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(text);
    else this.#unsent.push(text);
  }

  /** The next line that fits. */
  next(accepts: (line: Line) => boolean): Promise<Line> {
    return new Promise((resolve, reject) => {
      if (this.#end) reject(this.#end);
      else this.#waiters.add({ accepts, resolve, reject });
    });
  }

  /**
   * Sends a command, or the lines of one batch, and gives all lines of the answer. By then they
   * have reached the state.
   */
  async answerTo(first: Command, ...rest: Command[]): Promise<readonly Line[]> {
    const label = String(++this.#labels);
    const texts = [{ ...first, tags: { ...first.tags, label } }, ...rest].map(encode);
    texts.forEach((text) => this.write(text));
    const answer = await this.next(({ tags }) => tags.get("label") === label);
    return batchType(answer) === "labeled-response" ? answer.lines! : [answer];
  }

  /** Like `answerTo`, but it throws a `Refusal` if the answer holds one. */
  async request(first: Command, ...rest: Command[]): Promise<readonly Line[]> {
    const lines = await this.answerTo(first, ...rest);
    const refusal = lines.find(isRefusal);
    if (refusal) throw Refusal.of(refusal);
    return lines;
  }

  /** Ends the connection unless the server shows a sign of life in time. */
  checkAlive(patienceMs: number): void {
    if (this.#end) return;
    this.send("PING", "alive");
    this.#after(patienceMs, () => this.close());
  }

  /** Ends the connection at once: a dead one would take minutes to finish its closing handshake. */
  close(reason?: string): void {
    if (this.#end) return;
    this.#end = new Disconnected(reason);
    clearTimeout(this.#timer);
    this.#socket.onmessage = this.#socket.onopen = null;
    this.#socket.close();
    this.#ending.resolve(this.#end);
    for (const { reject } of this.#waiters) reject(this.#end);
    this.#waiters.clear();
  }

  #after(ms: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, ms);
  }
}

/** Writes a line. No text can end it early, and one that is too long is refused rather than cut. */
function encode({ words, tags = {} }: Command): string {
  const [command = "", ...params] = words.map((it) => fromText(it.replace(/[\0\r\n]/g, " ")));
  const given = new Map(
    Object.entries(tags).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, fromText(value)] as const]
    ),
  );
  if (!params.slice(0, -1).every(isWord)) {
    throw new Refusal(
      "INVALID_PARAMS",
      "That can't be sent: it has a space or a colon out of place",
    );
  }
  // The server takes longer lines for these, as push addresses and encoded passwords need them.
  if (command === "WEBPUSH" || (command === "ACCOUNT" && params[0] === "PASSWORD64")) {
    return [formatMessage({ tags: given, command, params: [] }), ...params].join(" ");
  }
  if (`${command} :${params.join(" ")}`.length > LIMITS.line) {
    throw new Refusal("TOO_LONG", "That is too long");
  }
  return toText(formatMessage({ tags: given, command, params, bare: true }));
}
