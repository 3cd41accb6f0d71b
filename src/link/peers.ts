import { QUEUE_FULL } from "../net/lines/send_queue.ts";
import { type ByteString, toText } from "../protocol/bytes.ts";
import type { LiveNetwork } from "../state/live_network.ts";
import { findServer } from "../state/network.ts";
import { isOutdated } from "../state/removal.ts";
import { type ServerId, THIS_SERVER } from "../state/server.ts";
import { runSliced, type Walk, walkOver } from "../state/slices.ts";
import { expireContests } from "./contested_nicks.ts";
import { endWait } from "./converge/sync.ts";
import type { Agreement } from "./handshake/shake_hands.ts";
import { Link, writeLine } from "./link.ts";
import { LinkError } from "./link_error.ts";
import type { LinkHost } from "./link_host.ts";
import { RecentNicks } from "./recent_nicks.ts";
import type { Translator } from "./translator.ts";

/** How often the markers of removals are checked for their age. */
const SWEEP_MS = 3_600_000;

/** The established links. A server is in the snapshot exactly while the link to it is in here. */
export class Peers {
  readonly host: LinkHost;
  readonly byServer = new Map<ServerId, Link>();
  readonly recentNicks = new RecentNicks();
  #sweptAt = 0;

  constructor(host: LinkHost) {
    this.host = host;
  }

  /** Makes a peer part of the network, and starts to tell it of the rest. */
  add(
    { connection, dialect, block, name, info, token }: Agreement,
    open: (link: Link) => Translator,
  ): Link {
    const { clock, live, log, reportFault } = this.host;
    this.refuseKnown(name);
    const before = live.network();
    const id = live.newId<ServerId>();
    live.commit({
      kind: "addServer",
      id,
      uplink: THIS_SERVER,
      name,
      info,
      converges: dialect.converge,
    }, { via: id });
    const link = new Link(live.network().servers.get(id)!, connection, dialect, block, open);
    link.lastHeard = clock.now();
    link.tokens.set(token, id);
    this.byServer.set(id, link);
    connection.queue.onFailure = (reason) => this.drop(link, reason);
    link.sendBurst(link.translator.burst(before, clock.now())).catch((error) => {
      reportFault(error);
      this.drop(link, "Internal error");
    });
    log.notice(`Server "${toText(name)}" registered (direct link, ${dialect.protocol})`);
    return link;
  }

  /** Throws if a server is in the network already. A second way to it would make a loop. */
  refuseKnown(name: ByteString): void {
    if (findServer(this.host.live.network(), name)) {
      throw new LinkError(`ID "${name}" already registered`);
    }
  }

  /** Ends a link, and with it all that lies behind it. Not for use inside a commit. */
  drop(link: Link, reason: ByteString): void {
    if (link.closed) return;
    const { id, name } = link.server;
    this.hangUp(link, reason);
    this.host.live.commit({ kind: "split", server: id, reason });
    for (const channel of link.sync.awaited.keys()) endWait(this, link, channel);
    this.host.log.notice(toText(`Server "${name}" unregistered: ${reason}`));
  }

  /** Sends ERROR and closes a link's connection. Its servers and users stay in the snapshot. */
  hangUp(link: Link, reason: ByteString): void {
    link.closed = true;
    this.byServer.delete(link.server.id);
    writeLine(link.connection, { command: "ERROR", params: [reason] });
    void link.connection.close();
  }

  /** Ends the links that have fallen silent or behind, and forgets what has had its time. */
  checkAlive(now: number): void {
    const { pingTimeout, pongTimeout } = this.host.config.limits;
    for (const link of this.byServer.values()) {
      expireContests(this, link, now);
      link.translator.expire?.(now);
      if (link.isOverrun) {
        this.drop(link, QUEUE_FULL);
      } else if (link.pingedAt > link.lastHeard) {
        const late = now - link.pingedAt > pongTimeout * 1000;
        if (late) this.drop(link, `Ping timeout: ${pongTimeout} seconds`);
      } else if (now - link.lastHeard > pingTimeout * 1000) {
        link.pingedAt = now;
        link.send(link.translator.ping(this.host.live.network()));
      }
    }
    this.recentNicks.forgetOld(now);
    if (Math.abs(now - this.#sweptAt) < SWEEP_MS) return;
    this.#sweptAt = now;
    runSliced(sweepMarkers(this.host.live, now))?.catch(this.host.reportFault);
  }
}

/** Drops all markers that have had their time, one channel after another. */
function sweepMarkers(live: LiveNetwork, now: number): Walk {
  live.commit({ kind: "forgetMarkers" });
  return walkOver(live.network().channels.values(), ({ key, settings }) => {
    if (settings.some((it) => !it.add && isOutdated(it, now))) {
      live.commit({ kind: "forgetMarkers", channel: key });
    }
  });
}
