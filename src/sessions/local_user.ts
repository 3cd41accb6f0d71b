import type { Folded } from "../protocol/fold_case.ts";
import type { Message } from "../protocol/message.ts";
import { laterStamp, type Stamp } from "../protocol/stamp.ts";
import type { UserId } from "../state/user.ts";
import type { AwaitedReplies } from "./awaited_replies.ts";
import type { Login } from "./login.ts";
import type { Session } from "./session.ts";

/**
 * A user of this server, with the connections through which they are online. What the network sees
 * of them is the `User` of the same id in the snapshot.
 */
export class LocalUser {
  readonly id: UserId;
  /** Oldest first. It is replaced and never changed, so a loop over it may end sessions. */
  sessions: readonly Session[] = [];
  /** The account that the user has logged in to here. */
  login: Login | undefined;
  /** Whether the user stays in the network when their last session ends. */
  staysOnline = false;
  /** Made at its first use, since few users have any. */
  #historyStarts: Map<Folded, Stamp> | undefined;
  /** Made when a user whom several sessions may share first asks another server. */
  awaitedReplies: AwaitedReplies<Session> | undefined;

  constructor(id: UserId, login: Login | undefined) {
    this.id = id;
    this.login = login;
  }

  /** The stamp from which the user may read a channel's history. Undefined where they read all. */
  historyStart(channel: Folded): Stamp | undefined {
    return this.#historyStarts?.get(channel);
  }

  /**
   * Hides what a channel's history holds from before a stamp, until the user leaves the channel. Of
   * several such limits the latest holds.
   */
  startHistoryAt(channel: Folded, stamp: Stamp): void {
    (this.#historyStarts ??= new Map()).set(channel, laterStamp(stamp, this.historyStart(channel)));
  }

  /** Ends the limit of `startHistoryAt`, for a user who has left the channel. */
  forgetHistoryStart(channel: Folded): void {
    this.#historyStarts?.delete(channel);
  }

  /** Whether someone is at one of the user's devices: it is connected, and has not said AWAY. */
  get isActive(): boolean {
    return this.sessions.some(({ away, closed }) => away === undefined && !closed);
  }

  /** The sessions for which a line from another server is meant. It names only the user. */
  addresseesOf(message: Message, now: number): readonly Session[] {
    const { awaitedReplies, sessions } = this;
    if (awaitedReplies && message.command === "PONG") {
      const asker = awaitedReplies.close(message, now);
      return sessions.filter((session) => session === asker);
    }
    // Anything else but a numeric answers no command, and concerns the user as a whole.
    if (!/^\d/.test(message.command)) return sessions;
    // A numeric that no query has asked for most likely answers a message.
    const asker = awaitedReplies?.askerOf(message, now) ??
      sessions.toSorted((one, other) => one.lastSpoke - other.lastSpoke).at(-1);
    return sessions.filter((session) => session === asker);
  }

  /** When any of the sessions last sent a message. Undefined where there is none. */
  get lastSpoke(): number | undefined {
    if (this.sessions.length === 0) return undefined;
    return Math.max(...this.sessions.map(({ lastSpoke }) => lastSpoke));
  }

  /** When the oldest of the sessions connected. */
  get signedOn(): number | undefined {
    return this.sessions[0]?.connection.opened;
  }
}
