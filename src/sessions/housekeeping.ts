import type { Timer } from "../state/clock.ts";
import { runSliced, type Walk, walkOver } from "../state/slices.ts";
import { drop } from "./disconnect.ts";
import { expireBans } from "./server_bans.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

const INTERVAL_MS = 1000;

interface HousekeepingHost extends SessionHost {
  stop(outcome: "exit"): void;
}

/** Everything that happens because time has passed. One timer does it, not one for each client. */
export class Housekeeping {
  readonly #host: HousekeepingHost;
  #timer: Timer | undefined;
  /** The round that is still running. No other begins meanwhile. */
  #round: Promise<void> | undefined;
  #acceptedBefore = 0;
  #lastBusy: number | undefined;

  constructor(host: HousekeepingHost) {
    this.#host = host;
  }

  start(): void {
    const { clock } = this.#host;
    this.#timer = clock.every(INTERVAL_MS, () => {
      this.#round ??= runSliced(this.#walk(clock.now()))?.finally(() => this.#round = undefined);
    });
  }

  stop(): void {
    this.#timer?.cancel();
  }

  *#walk(now: number): Walk {
    const { sessions } = this.#host;
    yield* walkOver(sessions.all, (session) => this.#checkAlive(session, now));
    sessions.leftoverPenalties.forgetServed(now);
    yield* expireBans(this.#host, now);
    this.#checkIdle(now);
  }

  #checkAlive(session: Session, now: number): void {
    const { pingTimeout, pongTimeout } = this.#host.config.limits;
    if (session.timeoutsPaused) return;
    if (session.registration) {
      const start = Math.max(session.connection.opened, session.throttle.inheritedUntil);
      const late = now - start - (session.registration.waitedMs ?? 0) > pongTimeout * 1000;
      if (late) drop(this.#host, session, "registration_timeout", "Timeout");
    } else if (session.throttle.isWaiting) {
      // A throttled client is not being read, so its silence doesn't count against it.
      session.lastHeard = now;
      // It is pinged all the same. If it has hung up behind the lines that wait, only a failing
      // write shows that.
      const asked = Math.max(session.pingedAt, session.connection.opened);
      if (now - asked > pingTimeout * 1000) this.#ping(session, now);
    } else if (session.pingedAt > session.lastHeard) {
      const late = now - session.pingedAt > pongTimeout * 1000;
      if (late) drop(this.#host, session, "ping_timeout", `Ping timeout: ${pongTimeout} seconds`);
    } else if (now - session.lastHeard > pingTimeout * 1000) {
      this.#ping(session, now);
    }
  }

  #ping(session: Session, now: number): void {
    session.pingedAt = now;
    session.write({ command: "PING", params: [this.#host.config.global.name] });
  }

  /** IdleTimeout counts from the end of the last connection, once there has been one. */
  #checkIdle(now: number): void {
    const { sessions, config, live, log } = this.#host;
    const linked = live.network().servers.size > 1;
    if (linked || sessions.all.size > 0 || sessions.accepted > this.#acceptedBefore) {
      this.#lastBusy = now;
      this.#acceptedBefore = sessions.accepted;
    }
    const { idleTimeout } = config.limits;
    if (idleTimeout > 0 && now - (this.#lastBusy ?? now) >= idleTimeout * 1000) {
      log.notice(`Idle for ${idleTimeout} seconds`);
      this.#host.stop("exit");
    }
  }
}
