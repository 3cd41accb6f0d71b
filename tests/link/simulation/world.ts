// Servers that run the real state and link code, joined by queues in place of sockets. Nothing here
// waits, so a seed decides all that happens.

import assert from "node:assert/strict";
import { decode } from "../../../src/link/decode.ts";
import { dialectOf, TOKENS } from "../../../src/link/dialect.ts";
import { linkDelivery } from "../../../src/link/link_delivery.ts";
import { LinkError } from "../../../src/link/link_error.ts";
import { IRC_PLUS } from "../../../src/link/irc_plus.ts";
import { Peers } from "../../../src/link/peers.ts";
import { LiveNetwork } from "../../../src/state/live_network.ts";
import { createNetwork, findServer } from "../../../src/state/network.ts";
import { THIS_SERVER } from "../../../src/state/server.ts";
import { savedPart } from "../../../src/store/channels.ts";

const DIALECT = dialectOf(["", "0210-IRC+", "denircd|1:CHLMSX"], [Object.values(TOKENS).join(" ")]);
/** In a queue: the connection has closed. */
const END = Symbol();

/** The reason of an operator's KILL. Any other kill fails the run. */
export const BY_OPERATOR = "By an operator";

const rethrow = (error) => {
  throw error;
};

/** Gives message ids that follow from the seed, since they break ties between channels. */
class SeededNetwork extends LiveNetwork {
  stamp() {
    return { time: super.stamp().time, id: `m${++this.world.stamps}` };
  }
}

class SimulatedServer {
  /** How far its clock is ahead. */
  skew = 0;

  constructor(world, name) {
    this.world = world;
    this.name = name;
    this.start();
  }

  get network() {
    return this.live.network();
  }

  start() {
    const { world, name } = this;
    const clock = { now: () => world.time + this.skew };
    this.live = Object.assign(new SeededNetwork(createNetwork(name, ""), clock, rethrow), {
      world,
    });
    const note = (text) => world.trace?.(`${name} logs ${text}`);
    const info = (text) => {
      // Only a line of a user who has just been killed may be dropped.
      assert.match(text, /^Dropped \w+ from "\d+"|: no such nick$/);
      note(text);
    };
    this.peers = new Peers({
      config: world.config,
      live: this.live,
      clock,
      log: { info, notice: note, warn: note, error: assert.fail },
      tell() {},
      refuseContact() {},
      countUse() {},
      reportFault: rethrow,
    });
    this.live.subscribe(linkDelivery(this.peers));
    this.live.subscribe((change) => {
      if (change.kind === "quit" && change.killer) assert.equal(change.reason, BY_OPERATOR);
      world.count(change);
    });
  }

  /** Loses its users and links, and with `stored` keeps what the store would. */
  restart(stored) {
    const { channels, bans, removals } = this.network;
    for (const wire of this.world.wires) {
      if (wire.from === this) wire.lines = [END];
      if (wire.to === this) this.world.wires.delete(wire);
    }
    this.start();
    if (!stored) return;
    const commit = (event) =>
      this.live.commit(JSON.parse(JSON.stringify({ by: THIS_SERVER, ...event })));
    for (const ban of bans.values()) commit({ kind: "ban", ban });
    for (const channel of channels.filter(({ modes }) => modes.includes("P")).values()) {
      commit({ kind: "openChannel", name: channel.name, saved: savedPart(channel) });
    }
    for (const markers of Object.values(removals)) {
      for (const removal of markers.values()) commit({ kind: "mergeRemoval", removal });
    }
  }
}

export class World {
  time = Date.UTC(2030, 0);
  stamps = 0;
  /** One for each direction of each link. */
  wires = new Set();

  /** `count` hears each change on each server, and `trace` a sentence for each step. */
  constructor(names, config, count, trace) {
    Object.assign(this, { config, count, trace });
    this.servers = names.map((name) => new SimulatedServer(this, name));
  }

  /** Links two servers, unless one of them knows the other, or a way between them is still open. */
  connect(one, other) {
    const reached = new Set([one]);
    for (const server of reached) {
      for (const { from, to, isCut } of this.wires) if (from === server && !isCut) reached.add(to);
    }
    if (reached.has(other)) return;
    if (findServer(one.network, other.name) || findServer(other.network, one.name)) return;
    this.trace?.(`${one.name} links with ${other.name}`);
    const there = { from: one, to: other, lines: [] };
    const back = { from: other, to: one, lines: [], opposite: there };
    there.opposite = back;
    for (const wire of [there, back]) {
      this.wires.add(wire);
      const connection = {
        queue: { size: 0, pushLine: (line) => wire.isCut || wire.lines.push(line) },
        close: () => this.#cut(wire),
      };
      const block = { serviceMask: [] };
      const agreement = {
        connection,
        dialect: DIALECT,
        block,
        name: wire.to.name,
        info: "",
        token: "1",
      };
      wire.opposite.link = wire.from.peers.add(
        agreement,
        (link) => IRC_PLUS.open(wire.from.peers, link, agreement),
      );
    }
  }

  /** Breaks a link. All but the first `arriving` lines of one direction are lost. */
  split(wire, arriving) {
    if (wire.isCut) return;
    this.trace?.(`${wire.from.name} loses ${wire.to.name}`);
    wire.lines = wire.lines.filter((line) => line !== END).slice(0, arriving);
    this.#cut(wire);
  }

  #cut(wire) {
    for (const each of [wire, wire.opposite]) {
      if (!each.isCut) each.lines.push(END);
      each.isCut = true;
    }
  }

  deliver(wire, count) {
    const { from, to, link } = wire;
    for (const line of wire.lines.splice(0, count)) {
      this.trace?.(`${from.name} > ${to.name} ${String(line)}`);
      if (line === END) {
        this.wires.delete(wire);
        return to.peers.drop(link, "Closed");
      }
      if (link.closed || line.startsWith("ERROR ")) continue;
      try {
        decode(to.peers, link, line);
      } catch (error) {
        // A server may be announced by a new way before its split from the old one has arrived.
        if (!(error instanceof LinkError && /already registered/.test(error.message))) throw error;
        to.peers.drop(link, error.message);
      }
    }
  }

  /** Delivers until nothing is on its way. */
  settle() {
    for (let pass = 0; this.wires.values().some(({ lines }) => lines.length > 0); pass++) {
      assert(pass < 200, "The servers never stop answering each other");
      for (const wire of this.wires) this.deliver(wire, Infinity);
    }
  }
}
