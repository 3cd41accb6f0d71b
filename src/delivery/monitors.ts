import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import { addToSet, removeFromSet } from "../protocol/maps.ts";
import type { Client } from "./client.ts";

const NOBODY: ReadonlySet<Client> = new Set();
const NOTHING: ReadonlyMap<Folded, ByteString> = new Map();

/** Which local clients monitor which nicks, indexed both ways. The others cost nothing. */
export class Monitors {
  readonly #watchers = new Map<Folded, Set<Client>>();
  readonly #lists = new Map<Client, Map<Folded, ByteString>>();

  watchersOf(nick: ByteString): ReadonlySet<Client> {
    return this.#watchers.get(foldCase(nick)) ?? NOBODY;
  }

  /** The nicks, as the client spelled them. */
  listOf(client: Client): ReadonlyMap<Folded, ByteString> {
    return this.#lists.get(client) ?? NOTHING;
  }

  add(client: Client, nick: ByteString): void {
    const key = foldCase(nick);
    this.#lists.set(client, (this.#lists.get(client) ?? new Map()).set(key, nick));
    addToSet(this.#watchers, key, client);
  }

  remove(client: Client, nick: ByteString): void {
    const key = foldCase(nick);
    const list = this.#lists.get(client);
    if (!list?.delete(key)) return;
    if (list.size === 0) this.#lists.delete(client);
    removeFromSet(this.#watchers, key, client);
  }

  clear(client: Client): void {
    for (const key of this.listOf(client).keys()) this.remove(client, key);
  }
}
