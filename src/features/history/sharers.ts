import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import type { Change } from "../../state/change.ts";
import type { Origin } from "../../state/live_network.ts";
import { findServer, type Network, thisServer } from "../../state/network.ts";
import { type Server, type ServerId, THIS_SERVER } from "../../state/server.ts";
import type { Store } from "../../store/store.ts";
import { Messenger } from "./messenger.ts";

/**
 * The linked servers that record into this same store. They call the roll through the store itself,
 * which nobody else can forge, and which reaches past an ngIRCd hub.
 */
export class Sharers {
  readonly #network: () => Network;
  readonly #onFound: (server: Server) => void;
  readonly #known = new Set<ServerId>();
  readonly #calls: Messenger<ServerId>;
  readonly #answers: Messenger<ServerId>;

  constructor(store: Store, network: () => Network, onFound: (server: Server) => void) {
    this.#network = network;
    this.#onFound = onFound;
    const own = thisServer(network()).name;
    const nameOf = (id: ServerId): ByteString | undefined => network().servers.get(id)?.name;
    this.#calls = new Messenger(store, ["call", own], nameOf);
    this.#answers = new Messenger(store, ["answer", own], nameOf);
    this.callAll();
  }

  get any(): boolean {
    return this.#known.size > 0;
  }

  has(server: ServerId): boolean {
    return this.#known.has(server);
  }

  /** Whether only sharers lie on the way to a server, so that ids and ENCAP reach it. */
  reaches(server: ServerId): boolean {
    const { servers } = this.#network();
    for (let id = server; id !== THIS_SERVER; id = servers.get(id)!.uplink) {
      if (!this.#known.has(id)) return false;
    }
    return true;
  }

  /**
   * What to do with a line from a user of another server. Under that server's own id all record it,
   * so that it outlives a crash there. Under another id it is left to that server or, where that
   * doesn't record here, matched with what the others saw.
   */
  dutyFor(home: ServerId, { stamp }: Origin): "record" | "leave" | "match" {
    if (!this.#known.has(home)) return "match";
    return stamp && this.reaches(home) ? "record" : "leave";
  }

  follow(change: Change): void {
    if (change.kind === "serverAdded") this.#calls.tell(change.server.id);
    else if (change.kind === "split") {
      for (const { id } of change.servers) {
        this.#known.delete(id);
      }
    }
  }

  callAll(): void {
    for (const id of this.#network().servers.keys()) if (id !== THIS_SERVER) this.#calls.tell(id);
  }

  /** Of two that have just linked, the later to see the other finds its call answered. */
  hear(topic: ByteString, from: ByteString, names: readonly ByteString[]): void {
    const network = this.#network();
    const server = findServer(network, from);
    const own = thisServer(network).name;
    if (!server || server.id === THIS_SERVER || !names.some((name) => sameName(name, own))) return;
    if (topic === "call") this.#answers.tell(server.id);
    this.#known.add(server.id);
    this.#onFound(server);
  }

  close(): void {
    this.#calls.close();
    this.#answers.close();
  }
}
