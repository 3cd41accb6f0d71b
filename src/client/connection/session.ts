import { isTemporaryRefusal } from "../../protocol/sasl.ts";
import type { Line } from "../state/line.ts";
import { type ChatState, INITIAL_STATE } from "../state/model.ts";
import { type Input, reduce } from "../state/reduce.ts";
import { type Command, Connection, Disconnected, Refusal } from "./connection.ts";
import { type Credentials, introduce, logIn, negotiate, requestCapabilities } from "./handshake.ts";

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;
/** A connection that lasted this long was a good one, and the next attempt comes at once. */
const STABLE_MS = 10_000;
const WAKE_PATIENCE_MS = 5000;

/** How the server ends a connection that lacks the password of the whole server. */
export const BAD_SERVER_PASSWORD = /bad password/i;

/** The state and the connection that feeds it. A connection that is lost is replaced. */
export class Session {
  state: ChatState = INITIAL_STATE;
  /** Who has entered. The session reconnects for as long as this is set. */
  credentials: Credentials | undefined;
  /** Called when the server turns the credentials down, so that retrying is of no use. */
  onRejected: (refusal: Refusal) => void = () => {};
  readonly #url: string;
  readonly #listeners = new Set<(input: Input) => void>();
  #connection: Connection | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #failures = 0;

  constructor(url: string) {
    this.#url = url;
  }

  /** The only way in which the state changes. */
  dispatch(input: Input): void {
    this.state = reduce(this.state, input);
    for (const listener of this.#listeners) listener(input);
  }

  /** Calls a function after each input. */
  subscribe(listener: (input: Input) => void): void {
    this.#listeners.add(listener);
  }

  /** The connection, once it is past the welcome. Otherwise it throws. */
  get connection(): Connection {
    if (!this.state.isOnline || !this.#connection) throw new Disconnected();
    return this.#connection;
  }

  /** Sends a command and gives its answer, or throws a `Refusal` or `Disconnected`. */
  async request(...words: string[]): Promise<readonly Line[]> {
    return await this.connection.request({ words });
  }

  /** Sends a TAGMSG. */
  async sendTags(target: string, tags: Command["tags"]): Promise<void> {
    await this.connection.request({ words: ["TAGMSG", target], tags });
  }

  /**
   * Runs `work` on a connection that ends before the welcome, such as to register or to reset a
   * password.
   */
  async visit<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const connection = this.#open();
    try {
      await negotiate(connection, () => this.state);
      return await work(connection);
    } finally {
      connection.close();
    }
  }

  /** Connects, or throws why it can't. From then on it reconnects by itself. */
  async enter(credentials: Credentials): Promise<void> {
    await this.#connect(credentials, !!credentials.secret);
  }

  /** Connects in the background, with credentials that have worked before. */
  resume(credentials: Credentials): void {
    this.credentials = credentials;
    void this.#reconnect();
  }

  /** For when the device wakes or finds a network: tests the connection, or retries at once. */
  wake(): void {
    if (this.state.isOnline) this.#connection?.checkAlive(WAKE_PATIENCE_MS);
    else if (this.#retry !== undefined) void this.#reconnect();
  }

  /** Ends the connection for good. */
  leave(): void {
    this.credentials = undefined;
    if (this.state.isOnline) this.#connection?.send("QUIT");
    this.#drop();
  }

  #drop(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    const connection = this.#connection;
    this.#connection = undefined;
    connection?.close();
    if (this.state.isOnline) this.dispatch({ kind: "offline" });
  }

  #open(): Connection {
    this.#drop();
    this.dispatch({ kind: "connecting" });
    const connection: Connection = new Connection(this.#url, (line) => {
      this.dispatch({ kind: "line", line });
      const isOffer = line.command === "CAP" && line.params[1] === "NEW";
      if (isOffer) requestCapabilities(connection, this.state, line);
    });
    return this.#connection = connection;
  }

  async #connect(credentials: Credentials, takesSpare: boolean): Promise<void> {
    const connection = this.#open();
    try {
      await negotiate(connection, () => this.state);
      if (credentials.secret) await logIn(connection, credentials.nick, credentials.secret);
      await introduce(connection, credentials, takesSpare);
    } catch (error) {
      connection.close();
      throw error;
    }
    this.credentials = credentials;
    const since = Date.now();
    void connection.closed.then(() => {
      if (this.#connection !== connection) return;
      if (Date.now() - since > STABLE_MS) this.#failures = 0;
      this.#retryLater();
    });
    this.dispatch({ kind: "online" });
  }

  async #reconnect(): Promise<void> {
    const credentials = this.credentials!;
    try {
      await this.#connect(credentials, true);
    } catch (error) {
      if (this.credentials !== credentials) return;
      const { message } = error as Error;
      const isFinal = error instanceof Refusal
        ? !isTemporaryRefusal(error.code)
        : BAD_SERVER_PASSWORD.test(message);
      if (!isFinal) return this.#retryLater();
      this.leave();
      this.onRejected(error instanceof Refusal ? error : new Refusal("464", message));
    }
  }

  /** The waits double, and are spread out, so that a restarted server isn't hit by all at once. */
  #retryLater(): void {
    this.#drop();
    const wait = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
    this.#retry = setTimeout(() => this.#reconnect(), wait * (0.5 + Math.random() / 2));
  }
}
