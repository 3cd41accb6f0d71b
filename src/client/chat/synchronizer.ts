import { type Connection, Disconnected, ignoreExpected } from "../connection/connection.ts";
import type { Session } from "../connection/session.ts";
import { keyOf } from "../state/line.ts";
import type { Conversation } from "../state/model.ts";
import { inspect, join } from "./channels.ts";
import { catchUp } from "./history.ts";

/** How long to wait after the server has failed to give history, as when its database is down. */
const RETRY_MS = 5000;

/**
 * Joins the wanted channels, and fetches what was missed. It fetches one conversation at a time,
 * the one in view first, so that what the user sends never waits behind a long queue.
 */
export class Synchronizer {
  #inView = "";
  #connection: Connection | undefined;
  #joining = new Set<string>();
  #inspected = new Set<string>();
  #postponed = new Set<string>();
  #isFetching = false;

  constructor(
    private readonly session: Session,
    private readonly keyOfChannel: (name: string) => string | undefined,
  ) {}

  /** Names the conversation that the user is looking at. */
  view(name: string): void {
    this.#inView = keyOf(name);
    this.advance();
  }

  /** Joins a channel, with its password if it has one. */
  async join(name: string, key?: string): Promise<void> {
    const joining = this.#joining.add(keyOf(name));
    try {
      await join(this.session, name, key);
    } finally {
      joining.delete(keyOf(name));
    }
  }

  /** Starts whatever is due. It is called after each change of the state. */
  advance(): void {
    const { isOnline, conversations } = this.session.state;
    if (!isOnline || this.session.connection.isClosed) return;
    if (this.#connection !== this.session.connection) this.#startOver();
    for (const { key, name, membership } of conversations.values()) {
      if (membership !== "wanted" || this.#joining.has(key)) continue;
      this.join(name, this.keyOfChannel(name)).catch(ignoreExpected);
    }
    if (this.#isFetching) return;
    const isDue = ({ key, membership, isCaughtUp }: Conversation) =>
      membership === "joined" && !isCaughtUp && !this.#postponed.has(key);
    const inView = conversations.get(this.#inView);
    const next = inView && isDue(inView) ? inView : conversations.find(isDue);
    if (next) {
      this.#inspected.delete(next.key);
      return void this.#fetch(next.key, () => catchUp(this.session, next));
    }
    if (inView?.kind !== "channel" || inView.membership !== "joined") return;
    if (this.#inspected.has(inView.key)) return;
    this.#inspected.add(inView.key);
    void this.#fetch(inView.key, () => inspect(this.session, inView.name));
  }

  #startOver(): void {
    this.#connection = this.session.connection;
    this.#joining = new Set();
    this.#inspected = new Set();
    this.#postponed = new Set();
  }

  async #fetch(key: string, work: () => Promise<void>): Promise<void> {
    this.#isFetching = true;
    try {
      await work();
    } catch (error) {
      ignoreExpected(error);
      if (!(error instanceof Disconnected)) this.#postpone(key);
    } finally {
      this.#isFetching = false;
    }
    this.advance();
  }

  #postpone(key: string): void {
    const postponed = this.#postponed.add(key);
    const timer = setTimeout(() => postponed.delete(key) && this.advance(), RETRY_MS);
    void this.#connection?.closed.then(() => clearTimeout(timer));
  }
}
