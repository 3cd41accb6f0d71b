import type { Folded } from "../protocol/fold_case.ts";
import type { Change } from "../state/change.ts";
import type { User, UserId } from "../state/user.ts";
import type { Client } from "./client.ts";

/** The user modes that subscribe to something. */
const LISTENING_MODES = ["c", "s", "w"] as const;
export type ListeningMode = typeof LISTENING_MODES[number];

const NOBODY: readonly Client[] = [];

/**
 * The local clients in each channel and with each listening mode, as plain arrays. They follow the
 * changes one by one, so a JOIN costs one `push`, and remote members cost nothing.
 */
export class Rosters {
  readonly #clients: ReadonlyMap<UserId, Client>;
  /** By channel key or mode letter; the two can't clash. */
  readonly #lists = new Map<Folded | ListeningMode, Client[]>();

  constructor(clients: ReadonlyMap<UserId, Client>) {
    this.#clients = clients;
  }

  of(key: Folded | ListeningMode): readonly Client[] {
    return this.#lists.get(key) ?? NOBODY;
  }

  /** Before a change is told: whoever arrives hears of it. */
  recordArrival(change: Change): void {
    if (change.kind === "joined") this.#add(change.channel.key, change.user);
    else if (change.kind === "introduced") this.#followModes(change.user, "", change.user.modes);
    else if (change.kind === "userModes") {
      this.#followModes(change.user, change.before.modes, change.user.modes);
    }
  }

  /** After a change is told: whoever leaves hears of it too. */
  recordDeparture(change: Change): void {
    if (change.kind === "parted" || change.kind === "kicked") {
      this.#remove(change.channel.key, change.user);
    } else if (change.kind === "quit") {
      for (const key of change.user.channels) this.#remove(key, change.user);
      this.#followModes(change.user, change.user.modes, "");
    }
  }

  #followModes(user: User, before: string, after: string): void {
    for (const mode of LISTENING_MODES) {
      if (before.includes(mode) === after.includes(mode)) continue;
      if (after.includes(mode)) this.#add(mode, user);
      else this.#remove(mode, user);
    }
  }

  #add(key: Folded | ListeningMode, user: User): void {
    const client = this.#clients.get(user.id);
    if (!client) return;
    const list = this.#lists.get(key);
    if (list) list.push(client);
    else this.#lists.set(key, [client]);
  }

  #remove(key: Folded | ListeningMode, user: User): void {
    const client = this.#clients.get(user.id);
    const list = this.#lists.get(key);
    const index = client && list ? list.indexOf(client) : -1;
    if (!list || index < 0) return;
    list[index] = list.at(-1)!;
    list.pop();
    if (list.length === 0) this.#lists.delete(key);
  }
}
