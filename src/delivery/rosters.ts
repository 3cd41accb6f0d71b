import type { Folded } from "../protocol/fold_case.ts";
import { USER_MODE } from "../protocol/modes.ts";
import type { Change } from "../state/change.ts";
import type { User, UserId } from "../state/user.ts";
import type { Client } from "./client.ts";

/** The user modes that subscribe to something. */
const LISTENING_MODES = [
  USER_MODE.connectNotices,
  USER_MODE.serverNotices,
  USER_MODE.wallops,
] as const;
export type ListeningMode = typeof LISTENING_MODES[number];

/** A channel's key or a mode's letter. The two can't clash. */
type RosterKey = Folded | ListeningMode;

/** The local users, each with their connections. */
export type LocalClients = ReadonlyMap<UserId, { readonly sessions: readonly Client[] }>;

const NOBODY: readonly Client[] = [];

/**
 * The local clients in each channel and with each listening mode, as plain arrays. They follow the
 * changes one by one, so a JOIN costs one `push`, and remote members cost nothing.
 */
export class Rosters {
  readonly #users: LocalClients;

  readonly #lists = new Map<RosterKey, Client[]>();

  constructor(users: LocalClients) {
    this.#users = users;
  }

  of(key: RosterKey): readonly Client[] {
    return this.#lists.get(key) ?? NOBODY;
  }

  /** Call this before a change is sent, so that whoever arrives hears of it. */
  recordArrival(change: Change): void {
    if (change.kind === "joined") this.#add(change.channel.key, change.user);
    else if (change.kind === "introduced") this.#followModes(change.user, "", change.user.modes);
    else if (change.kind === "userModes") {
      this.#followModes(change.user, change.before.modes, change.user.modes);
    }
  }

  /** Call this after a change is sent, so that whoever leaves hears of it too. */
  recordDeparture(change: Change): void {
    if (change.kind === "parted" || change.kind === "kicked") {
      this.#remove(change.channel.key, change.user);
    } else if (change.kind === "quit") {
      for (const key of change.user.channels) this.#remove(key, change.user);
      this.#followModes(change.user, change.user.modes, "");
    }
  }

  /** Lists a further client of a user wherever the user belongs. */
  addClient(client: Client, user: User): void {
    for (const key of keysOf(user)) this.#push(key, client);
  }

  removeClient(client: Client, user: User): void {
    for (const key of keysOf(user)) this.#pull(key, client);
  }

  #followModes(user: User, before: string, after: string): void {
    for (const mode of LISTENING_MODES) {
      if (before.includes(mode) === after.includes(mode)) continue;
      if (after.includes(mode)) this.#add(mode, user);
      else this.#remove(mode, user);
    }
  }

  #add(key: RosterKey, user: User): void {
    for (const client of this.#users.get(user.id)?.sessions ?? NOBODY) this.#push(key, client);
  }

  #remove(key: RosterKey, user: User): void {
    for (const client of this.#users.get(user.id)?.sessions ?? NOBODY) this.#pull(key, client);
  }

  #push(key: RosterKey, client: Client): void {
    const list = this.#lists.get(key);
    if (list) list.push(client);
    else this.#lists.set(key, [client]);
  }

  #pull(key: RosterKey, client: Client): void {
    const list = this.#lists.get(key);
    const index = list?.indexOf(client) ?? -1;
    if (!list || index < 0) return;
    list[index] = list.at(-1)!;
    list.pop();
    if (list.length === 0) this.#lists.delete(key);
  }
}

function keysOf({ channels, modes }: User): RosterKey[] {
  return [...channels, ...LISTENING_MODES.filter((mode) => modes.includes(mode))];
}
