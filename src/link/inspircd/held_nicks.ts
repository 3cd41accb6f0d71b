import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { findUser } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { LinkHost } from "../link_host.ts";

/** How long a forced nick waits for its holder to give it up. */
export const HANDOVER_MS = 10_000;

interface Hold {
  readonly until: number;
  /** Uses the nick, which is free by then. */
  readonly take: () => void;
  enforcer?: UserId;
}

/**
 * The nicks that services keep from users, or have promised to one. Either may still be in use when
 * they say so, because its holder is renamed by their own server, a round trip away.
 *
 * A nick is kept by an enforcer: a user on the services' server, of whom they know nothing. That
 * needs no support from other servers, so it holds behind an ngIRCd too.
 */
export class HeldNicks {
  readonly #host: LinkHost;
  readonly #services: Server;
  readonly #holds = new Map<Folded, Hold>();

  constructor(host: LinkHost, services: Server) {
    this.#host = host;
    this.#services = services;
  }

  /** Keeps a nick from everybody for some time. */
  hold(nick: ByteString, ms: number, reason: ByteString): void {
    const { live, clock } = this.#host;
    const { id: server, name: host } = this.#services;
    const hold: Hold = {
      until: clock.now() + ms,
      take() {
        const id = hold.enforcer = live.newId<UserId>();
        const user = { id, server, nick, username: "enforcer", host, realname: reason, modes: "i" };
        live.commit({ kind: "introduce", user }, { via: server });
      },
    };
    this.#add(nick, hold);
  }

  /** Ends any hold on a nick, and calls `rename` as soon as the nick is free. */
  handOver(nick: ByteString, rename: () => void): void {
    const take = (): void => {
      this.release(nick);
      rename();
    };
    this.#add(nick, { until: this.#host.clock.now() + HANDOVER_MS, take });
  }

  release(nick: ByteString): void {
    const user = this.#holds.get(foldCase(nick))?.enforcer;
    this.#holds.delete(foldCase(nick));
    if (user === undefined) return;
    this.#host.live.commit({ kind: "quit", user, reason: "Released" }, { via: this.#services.id });
  }

  isEnforcer({ id, nick }: User): boolean {
    return this.#holds.get(foldCase(nick))?.enforcer === id;
  }

  /** For a nick that a user has just given up. It may be called inside a commit. */
  onFreed(nick: ByteString): void {
    if (this.#holds.has(foldCase(nick))) queueMicrotask(() => this.#takeIfFree(nick));
  }

  expire(now: number): void {
    for (const [nick, { until }] of this.#holds) if (until <= now) this.release(nick);
  }

  #add(nick: ByteString, hold: Hold): void {
    this.release(nick);
    this.#holds.set(foldCase(nick), hold);
    this.#takeIfFree(nick);
  }

  #takeIfFree(nick: ByteString): void {
    const network = this.#host.live.network();
    const hold = this.#holds.get(foldCase(nick));
    // An enforcer that has been killed stays away.
    if (!hold || hold.enforcer !== undefined || findUser(network, nick)) return;
    if (network.servers.has(this.#services.id)) hold.take();
  }
}
