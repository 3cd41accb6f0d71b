import type { Fleet } from "../bench/load/fleet.ts";
import type { Room, Seat } from "../bench/load/ledger.ts";
import type { LoadClient } from "../bench/load/load_client.ts";
import { channelsOf, joinRooms, register } from "../bench/load/populate.ts";
import { speakerOf } from "../bench/load/talk.ts";
import type { Chain, Server } from "./chain.ts";

export const ROOM_SIZE = 20;
const SECONDS_BETWEEN_MESSAGES = 20;

/** A member of a channel that spans the servers. */
interface Watcher {
  readonly home: Server;
  /** Where each member of the channel is, by nick. */
  readonly homes: ReadonlyMap<string, Server>;
  /** Those whose QUIT it has seen, or whose JOIN it has yet to see. */
  readonly away: Set<string>;
}

/**
 * The honest clients who stay throughout. Every other channel spans the servers. A split rightly
 * loses what is on the link, so those channels fall silent around it, while the others talk on.
 */
export class Residents {
  readonly channels: string[] = [];
  readonly #seats: Seat[] = [];
  readonly #spanning = new Set<Room>();
  readonly #watchers: Watcher[] = [];
  #whole = false;

  constructor(private readonly fleet: Fleet, private readonly chain: Chain) {}

  /** Fills the channels, and then links the servers. */
  async moveIn(count: number): Promise<void> {
    const { fleet, chain: { servers, leaves } } = this;
    const spans = (room: number): boolean => room % 2 === 0;
    const places = Array.from({ length: count }, (_, index) => {
      const room = Math.floor(index / ROOM_SIZE);
      const home = servers[(spans(room) ? index : room) % servers.length]!;
      return { home, door: home.daemon, nick: `u${index}` };
    });
    const homeOf = new Map(places.map(({ nick, home }) => [nick, home]));
    const rooms = channelsOf(await register(fleet, places), ROOM_SIZE);
    await joinRooms(rooms);
    for (const [index, room] of rooms.entries()) {
      this.channels.push(room.channel!);
      this.#seats.push(...fleet.ledger.seat(room));
      if (!spans(index)) continue;
      this.#spanning.add(room);
      const homes = new Map(room.members.map(({ nick }) => [nick, homeOf.get(nick)!]));
      for (const member of room.members) this.#watch(member, homes);
    }
    await this.relink(...leaves);
  }

  /** Each speaks in turn, far below the throttle's pace. */
  async talk(goesOn: () => boolean): Promise<void> {
    const rate = this.#seats.length / SECONDS_BETWEEN_MESSAGES;
    for (let turn = 0, start = performance.now(); goesOn(); await this.fleet.pause(2)) {
      while (turn < (performance.now() - start) / 1000 * rate) {
        const seat = speakerOf(this.#seats, turn++);
        if (this.#whole || !this.#spanning.has(seat.room)) this.fleet.ledger.say(seat);
      }
    }
  }

  /** Cuts a leaf off, and waits until each side has seen exactly the other side leave. */
  async split(leaf: Server): Promise<void> {
    const { fleet } = this;
    this.#whole = false;
    await fleet.until("silence", () => fleet.ledger.isSettled((room) => this.#spanning.has(room)));
    this.chain.split(leaf);
    const knows = ({ home, homes, away }: Watcher): boolean =>
      homes.entries().every(([nick, at]) => away.has(nick) === ((at === leaf) !== (home === leaf)));
    await fleet.until(`the QUITs of the split of ${leaf.name}`, () => this.#watchers.every(knows));
  }

  async relink(...leaves: Server[]): Promise<void> {
    for (const leaf of leaves) this.chain.link(leaf);
    const complete = (): boolean => this.#watchers.every(({ away }) => away.size === 0);
    await this.fleet.until("the JOINs of a new link", complete);
    this.#whole = true;
  }

  #watch(member: LoadClient, homes: ReadonlyMap<string, Server>): void {
    const home = homes.get(member.nick)!;
    const away = new Set(homes.keys().filter((nick) => homes.get(nick) !== home));
    this.#watchers.push({ home, homes, away });
    member.onLine = (line) => {
      const [, nick, command] = /^:(u\d+)!\S+ (JOIN|QUIT) /.exec(line) ?? [];
      if (command === "JOIN") away.delete(nick!);
      else if (command && this.#whole) throw new Error(`saw, with no split: ${line}`);
      else if (command) away.add(nick!);
    };
  }
}
