import { encodeHex } from "@std/encoding/hex";
import type { ByteString } from "../protocol/bytes.ts";
import type { Stamp } from "../protocol/stamp.ts";
import { apply } from "./apply.ts";
import type { Change } from "./change.ts";
import type { Clock } from "./clock.ts";
import type { Event } from "./event.ts";
import { type ActorId, type Network, thisServer } from "./network.ts";
import { type ServerId, THIS_SERVER } from "./server.ts";
import type { UserId } from "./user.ts";
import { NO_VERSION, type Version, VersionClock } from "./version.ts";

/** A client's connection, which the state only passes on to its subscribers. */
interface ActingSession {
  readonly userId: UserId | undefined;
}

/** Where an event came from. It is empty for what this server does by itself. */
export interface Origin {
  /** The connection of a local user whose command caused it. */
  readonly session?: ActingSession | undefined;
  /** The directly linked server that reported it, which must not hear it back. */
  readonly via?: ServerId | undefined;
  /** The stamp that another server gave it. */
  readonly stamp?: Stamp | undefined;
}

export type Subscriber = (change: Change, origin: Origin) => void;

const HERE: Origin = {};

/** Frequent events that never use a version of this server. Making none for them saves time. */
const UNVERSIONED = new Set<Event["kind"]>([
  "sayToChannel",
  "sayToUser",
  "mergeChannel",
  "profile",
  "encap",
]);

function needsVersion(event: Event, { stamp }: Origin): boolean {
  if (event.kind === "introduce") return !event.user.nickVersion;
  // A channel that another server's JOIN makes has the age of that JOIN's stamp.
  if (event.kind === "join") return stamp === undefined;
  return !UNVERSIONED.has(event.kind);
}

const PREFIX_BYTES = 6;

/**
 * The start of a stamp's id: a random token that is the same for all ids from one server process.
 */
export function serverRunOf({ id }: Stamp): ByteString {
  return id.slice(0, 2 * PREFIX_BYTES);
}

/** Holds the current snapshot. `commit` is the only thing that replaces it. */
export class LiveNetwork {
  #network: Network;
  readonly #clock: Clock;
  readonly #onFault: (error: unknown) => void;
  readonly #subscribers: Subscriber[] = [];
  #unpublished: { changes: readonly Change[]; origin: Origin }[] | undefined;
  #lastId: number = THIS_SERVER;
  readonly #stampPrefix = encodeHex(crypto.getRandomValues(new Uint8Array(PREFIX_BYTES)));
  readonly #versions: VersionClock;
  #stamps = 0;
  #lastTime = 0;

  constructor(network: Network, clock: Clock, onFault: (error: unknown) => void) {
    this.#clock = clock;
    this.#network = network;
    this.#versions = new VersionClock(thisServer(network).name);
    this.#onFault = onFault;
  }

  readonly network = (): Network => this.#network;

  /** Swaps the snapshot and tells the subscribers, all before it returns. */
  readonly commit = (event: Event, origin: Origin = HERE): void => {
    const version = needsVersion(event, origin) ? this.version() : NO_VERSION;
    const { network, changes } = apply(this.#network, event, origin.stamp ?? this.stamp(), version);
    this.#network = network;
    // If a subscriber commits, its changes wait until the present ones are published, so that all
    // subscribers see the same order.
    if (this.#unpublished) return void this.#unpublished.push({ changes, origin });
    this.#unpublished = [{ changes, origin }];
    for (const next of this.#unpublished) {
      for (const change of next.changes) this.#publish(change, next.origin);
    }
    this.#unpublished = undefined;
  };

  /** Subscribers hear of each change in the order in which they subscribed. */
  subscribe(subscriber: Subscriber): void {
    this.#subscribers.push(subscriber);
  }

  newId<Id extends ActorId>(): Id {
    return ++this.#lastId as Id;
  }

  /** A new stamp. Times never go back and ids ascend bytewise, because history sorts by the two. */
  stamp(): Stamp {
    this.#lastTime = Math.max(this.#lastTime, this.#clock.now());
    const count = (++this.#stamps).toString(36).padStart(8, "0");
    return { time: this.#lastTime, id: this.#stampPrefix + count };
  }

  /** A version above all that this server has given or observed. */
  version(): Version {
    return this.#versions.next(this.#clock.now());
  }

  /** Takes note of another server's version, so that what happens here next comes after it. */
  observe(version: Version): void {
    this.#versions.observe(version, this.#clock.now());
  }

  #publish(change: Change, origin: Origin): void {
    for (const subscriber of this.#subscribers) {
      try {
        subscriber(change, origin);
      } catch (error) {
        this.#onFault(error);
      }
    }
  }
}
