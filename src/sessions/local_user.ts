import type { UserId } from "../state/user.ts";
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

  constructor(id: UserId, login: Login | undefined) {
    this.id = id;
    this.login = login;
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
