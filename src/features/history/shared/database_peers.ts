import type { ByteString } from "../../../protocol/bytes.ts";
import { sameName } from "../../../protocol/fold_case.ts";
import type { Change } from "../../../state/change.ts";
import type { Origin } from "../../../state/live_network.ts";
import { findServer, type Network, thisServer } from "../../../state/network.ts";
import { type Server, type ServerId, THIS_SERVER } from "../../../state/server.ts";
import type { Store } from "../../../store/store.ts";
import { NoticeBatcher } from "./notice_batcher.ts";

/**
 * The linked servers that record history into this same store. A server sends a "call" through the
 * database to each server that appears, and those that get it send an "answer". Unlike a line on a
 * link, such a notice can't be forged by another peer, and passes an ngIRCd hub.
 */
export class DatabasePeers {
  readonly #network: () => Network;
  readonly #onFound: (server: Server) => void;
  readonly #known = new Set<ServerId>();
  readonly #calls: NoticeBatcher<ServerId>;
  readonly #answers: NoticeBatcher<ServerId>;

  constructor(store: Store, network: () => Network, onFound: (server: Server) => void) {
    this.#network = network;
    this.#onFound = onFound;
    const own = thisServer(network()).name;
    const nameOf = (id: ServerId): ByteString | undefined => network().servers.get(id)?.name;
    this.#calls = new NoticeBatcher(store, ["call", own], nameOf);
    this.#answers = new NoticeBatcher(store, ["answer", own], nameOf);
    this.callAll();
  }

  has(server: ServerId): boolean {
    return this.#known.has(server);
  }

  /** Whether a server's message ids arrive here unchanged: every server on the way is a peer. */
  #keepsIds(server: ServerId): boolean {
    const { servers } = this.#network();
    for (let id = server; id !== THIS_SERVER; id = servers.get(id)!.uplink) {
      if (!this.#known.has(id)) return false;
    }
    return true;
  }

  /**
   * What to do with a message from a user of another server:
   * - "record": it has the id that its own server gave it. Every peer records it, so that it
   * survives a crash of that server.
   * - "leave": it has lost that id on the way. Its own server records it.
   * - "match": its server doesn't record here. Each peer records it under an id of its own, and the
   * store recognises the copies.
   */
  howToRecord(home: ServerId, { stamp }: Origin): "record" | "leave" | "match" {
    if (!this.#known.has(home)) return "match";
    return stamp && this.#keepsIds(home) ? "record" : "leave";
  }

  follow(change: Change): void {
    if (change.kind === "serverAdded") this.#calls.send(change.server.id);
    else if (change.kind === "split") {
      for (const { id } of change.servers) {
        this.#known.delete(id);
      }
    }
  }

  callAll(): void {
    for (const id of this.#network().servers.keys()) if (id !== THIS_SERVER) this.#calls.send(id);
  }

  /**
   * Takes a call or an answer. When two servers link, the first call may come before the other
   * server knows the caller, and is ignored. The second is then answered.
   */
  receive(topic: ByteString, from: ByteString, names: readonly ByteString[]): void {
    const network = this.#network();
    const server = findServer(network, from);
    const own = thisServer(network).name;
    if (!server || server.id === THIS_SERVER || !names.some((name) => sameName(name, own))) return;
    if (topic === "call") this.#answers.send(server.id);
    this.#known.add(server.id);
    this.#onFound(server);
  }

  close(): void {
    this.#calls.close();
    this.#answers.close();
  }
}
