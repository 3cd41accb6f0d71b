import type { Fleet } from "../bench/load/fleet.ts";
import type { Room, Seat } from "../bench/load/ledger.ts";
import { inTurns } from "../bench/load/populate.ts";
import { speakerOf } from "../bench/load/talk.ts";
import type { Chain, Server } from "./chain.ts";
import {
  attach,
  LOGINS_AT_ONCE,
  moveIn,
  type Place,
  placesOn,
  ROOM_SIZE,
  spansServers,
} from "./move_in.ts";

const SECONDS_BETWEEN_MESSAGES = 20;

/** A member of a channel that spans the servers. */
interface Watcher {
  readonly home: Server;
  /** Where each member of the channel is, by nick. */
  readonly homes: ReadonlyMap<string, Server>;
  /** Those whose QUIT it has seen, or whose JOIN it has yet to see. */
  readonly away: Set<string>;
}

/** What became of the messages around a restart. */
export interface RestartCounts {
  readonly reconnections: number;
  /** Sent to the stopping server, but neither echoed nor delivered to anyone. */
  readonly neverTaken: number;
  /** Said after the start, while some residents had yet to come back. */
  readonly saidMeanwhile: number;
}

/**
 * The honest clients who stay throughout. Every other channel spans the servers. A split rightly
 * loses what is on the link, so those channels fall silent around it, while the others talk on.
 */
export class Residents {
  readonly channels: string[] = [];
  readonly #places = new Map<Seat, Place>();
  readonly #spanning = new Set<Room>();
  readonly #watchers = new Map<Seat, Watcher>();
  /** Those whom a restart keeps from speaking. */
  readonly #silent = new Set<Seat>();
  #whole = false;

  constructor(private readonly fleet: Fleet, private readonly chain: Chain) {}

  /** Fills the channels, and then links the servers. */
  async moveIn(count: number): Promise<void> {
    const { fleet, chain } = this;
    const places = placesOn(chain.servers, count);
    for (const [index, room] of (await moveIn(fleet, places)).entries()) {
      const here = places.slice(index * ROOM_SIZE, (index + 1) * ROOM_SIZE);
      const homes = new Map(here.map(({ nick, home }) => [nick, home]));
      this.channels.push(room.channel!);
      if (spansServers(index)) this.#spanning.add(room);
      for (const seat of fleet.ledger.seat(room)) {
        this.#places.set(seat, here[seat.index]!);
        if (spansServers(index)) this.#watch(seat, homes);
      }
    }
    await chain.turnThrottlingOn();
    await this.relink(...chain.leaves);
  }

  /** For each channel with a member on this server: one such member, and how much was said. */
  channelsOn(server: Server): { channel: string; nick: string; messages: number }[] {
    return Map.groupBy(this.#places, ([{ room }]) => room).entries().flatMap(([room, members]) => {
      const nick = members.find(([, { home }]) => home === server)?.[1].nick;
      const messages = members.reduce((sum, [{ said }]) => sum + said, 0);
      return nick ? [{ channel: room.channel!, nick, messages }] : [];
    }).toArray();
  }

  /** Each speaks in turn, far below the throttle's pace. */
  async talk(goesOn: () => boolean): Promise<void> {
    const seats = [...this.#places.keys()];
    const rate = seats.length / SECONDS_BETWEEN_MESSAGES;
    for (let turn = 0, start = performance.now(); goesOn(); await this.fleet.pause(2)) {
      while (turn < (performance.now() - start) / 1000 * rate) {
        const seat = speakerOf(seats, turn++);
        if (this.#maySpeak(seat)) this.fleet.ledger.say(seat);
      }
    }
  }

  /** Cuts a leaf off, and waits until each side has seen exactly the other side leave. */
  async split(leaf: Server): Promise<void> {
    await this.#silenceSpanningChannels();
    this.chain.split(leaf);
    await this.#awaitQuits(leaf, [...this.#watchers.values()]);
  }

  async relink(...leaves: Server[]): Promise<void> {
    for (const leaf of leaves) this.chain.link(leaf);
    const complete = (): boolean => this.#watchers.values().every(({ away }) => away.size === 0);
    await this.fleet.until("the JOINs of a new link", complete);
    this.#whole = true;
  }

  /**
   * Restarts a leaf while its own channels talk. Its residents come back one after another, and
   * each speaks again at once, so the later ones depend on the replay of what they have missed.
   */
  async restart(leaf: Server): Promise<RestartCounts> {
    const { fleet, fleet: { ledger }, chain } = this;
    const seats = [...this.#places.keys()].filter((seat) => this.#places.get(seat)!.home === leaf);
    await this.#silenceSpanningChannels();
    await this.#stopInMidTalk(leaf, seats);
    await this.#awaitQuits(leaf, [...this.#watchers.values()].filter(({ home }) => home !== leaf));
    await chain.startAgain(leaf);

    const said = (): number => seats.reduce((sum, seat) => sum + seat.said, 0);
    const saidBefore = said();
    const inDoubt = ledger.sendersOfUnheard();
    // The members of a channel come back far apart.
    const order = seats.toSorted((one, other) => one.index - other.index);
    await inTurns(order, LOGINS_AT_ONCE, async (seat) => {
      const place = this.#places.get(seat)!;
      const client = await fleet.connect(place.door, place.nick);
      ledger.reseat(seat, client);
      const watcher = this.#watchers.get(seat);
      if (watcher) this.#watch(seat, watcher.homes);
      await attach(client, place);
      if (inDoubt.has(seat)) return;
      this.#silent.delete(seat);
      if (this.#maySpeak(seat)) ledger.say(seat);
    });
    const saidMeanwhile = said() - saidBefore;
    await this.relink(leaf);
    const neverTaken = ledger.withdrawUnheard((seat) => this.#silent.has(seat));
    this.#silent.clear();
    return { reconnections: seats.length, neverTaken, saidMeanwhile };
  }

  /** Messages are on their way to the server, and from it, when it gets the signal. */
  async #stopInMidTalk(leaf: Server, seats: readonly Seat[]): Promise<void> {
    const { fleet } = this;
    const seatOf = new Map(seats.map((seat) => [seat.client, seat]));
    const connected = new Set([...seatOf.keys(), leaf.operator]);
    fleet.onDrop = (client, failure) => {
      if (!connected.delete(client)) fleet.fail(failure);
      else if (seatOf.has(client)) this.#silent.add(seatOf.get(client)!);
    };
    const speakers = seats.filter((seat) => seat.index < 2 && this.#maySpeak(seat));
    for (const seat of speakers) fleet.ledger.say(seat);
    await fleet.pause(1);
    await this.chain.stop(leaf);
    await fleet.until(`the connections to ${leaf.name} to end`, () => connected.size === 0);
    fleet.onDrop = undefined;
  }

  #maySpeak(seat: Seat): boolean {
    return !this.#silent.has(seat) && (this.#whole || !this.#spanning.has(seat.room));
  }

  #silenceSpanningChannels(): Promise<void> {
    const { fleet } = this;
    this.#whole = false;
    return fleet.until("silence", () => fleet.ledger.isSettled((room) => this.#spanning.has(room)));
  }

  #awaitQuits(leaf: Server, watchers: readonly Watcher[]): Promise<void> {
    const knows = ({ home, homes, away }: Watcher): boolean =>
      homes.entries().every(([nick, at]) => away.has(nick) === ((at === leaf) !== (home === leaf)));
    return this.fleet.until(`the QUITs of the split of ${leaf.name}`, () => watchers.every(knows));
  }

  /** Starts while the member's server has no link. */
  #watch(seat: Seat, homes: ReadonlyMap<string, Server>): void {
    const { home } = this.#places.get(seat)!;
    const away = new Set(homes.keys().filter((nick) => homes.get(nick) !== home));
    this.#watchers.set(seat, { home, homes, away });
    seat.client.onLine = (line) => {
      const [, nick, command] = /^(?:@\S+ )?:(u\d+)!\S+ (JOIN|QUIT) /.exec(line) ?? [];
      if (command === "JOIN") away.delete(nick!);
      else if (command && this.#whole) throw new Error(`saw, with no split: ${line}`);
      else if (command) away.add(nick!);
    };
  }
}
