import type { Folded } from "../protocol/fold_case.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { UserId } from "../state/user.ts";
import type { Login } from "./login.ts";
import type { Session } from "./session.ts";

/** For how long after a query the numerics of other servers count as its replies. */
export const REPLY_MS = 10_000;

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
    const { time, id } = this.historyStart(channel) ?? stamp;
    if (time > stamp.time || (time === stamp.time && id > stamp.id)) return;
    (this.#historyStarts ??= new Map()).set(channel, stamp);
  }

  /** Ends the limit of `startHistoryAt`, for a user who has left the channel. */
  forgetHistoryStart(channel: Folded): void {
    this.#historyStarts?.delete(channel);
  }

  /** Whether someone is at one of the user's devices: it is connected, and has not said AWAY. */
  get isActive(): boolean {
    return this.sessions.some(({ away, closed }) => away === undefined && !closed);
  }

  /**
   * The session for which a numeric from another server is meant. It names only the user, so this is
   * the one that has just asked another server or else the one that spoke last.
   */
  awaitingReply(now: number): Session | undefined {
    const latest = (timeOf: (session: Session) => number): Session | undefined =>
      this.sessions.toSorted((one, other) => timeOf(one) - timeOf(other)).at(-1);
    if (this.sessions.length < 2) return this.sessions[0];
    const asker = latest(({ askedElsewhere }) => askedElsewhere)!;
    return now - asker.askedElsewhere < REPLY_MS ? asker : latest(({ lastSpoke }) => lastSpoke);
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
