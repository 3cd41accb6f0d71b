import { drop } from "../sessions/disconnect.ts";
import type { Session } from "../sessions/session.ts";
import { THIS_SERVER } from "../state/server.ts";
import { hasExpired } from "../state/server_ban.ts";
import type { Ircd } from "./ircd.ts";

const INTERVAL_MS = 1000;

/** Everything that happens because time has passed. One timer does it, not one for each client. */
export class Housekeeping {
  readonly #ircd: Ircd;
  #timer: ReturnType<typeof setInterval> | undefined;
  #acceptedBefore = 0;
  #lastBusy: number | undefined;

  constructor(ircd: Ircd) {
    this.#ircd = ircd;
  }

  start(): void {
    this.#timer = setInterval(() => this.#run(Date.now()), INTERVAL_MS);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #run(now: number): void {
    const { sessions, live } = this.#ircd;
    for (const session of sessions.all) this.#checkAlive(session, now);
    sessions.debts.forgetServed(now);
    for (const ban of live.network().bans.values()) {
      const { scope, mask } = ban;
      if (hasExpired(ban, now)) live.commit({ kind: "unban", by: THIS_SERVER, scope, mask });
    }
    this.#checkIdle(now);
  }

  #checkAlive(session: Session, now: number): void {
    const { pingTimeout, pongTimeout } = this.#ircd.config.limits;
    if (session.registration) {
      const start = Math.max(session.connection.opened, session.throttle.inheritedUntil);
      const late = now - start > pongTimeout * 1000;
      if (late) drop(this.#ircd, session, "registration_timeout", "Timeout");
    } else if (session.throttle.isWaiting) {
      // It isn't being read, so its silence is not its own.
      session.lastHeard = now;
      // Only a write shows that it has hung up behind all the lines that still wait.
      const asked = Math.max(session.pingedAt, session.connection.opened);
      if (now - asked > pingTimeout * 1000) this.#ping(session, now);
    } else if (session.pingedAt > session.lastHeard) {
      const late = now - session.pingedAt > pongTimeout * 1000;
      if (late) drop(this.#ircd, session, "ping_timeout", `Ping timeout: ${pongTimeout} seconds`);
    } else if (now - session.lastHeard > pingTimeout * 1000) {
      this.#ping(session, now);
    }
  }

  #ping(session: Session, now: number): void {
    session.pingedAt = now;
    session.write({ command: "PING", params: [this.#ircd.config.global.name] });
  }

  /** IdleTimeout counts from the end of the last connection, once there has been one. */
  #checkIdle(now: number): void {
    const { sessions, config, live, log } = this.#ircd;
    const linked = live.network().servers.size > 1;
    if (linked || sessions.all.size > 0 || sessions.accepted > this.#acceptedBefore) {
      this.#lastBusy = now;
      this.#acceptedBefore = sessions.accepted;
    }
    const { idleTimeout } = config.limits;
    if (idleTimeout > 0 && now - (this.#lastBusy ?? now) >= idleTimeout * 1000) {
      log.notice(`Idle for ${idleTimeout} seconds`);
      this.#ircd.stop("exit");
    }
  }
}
