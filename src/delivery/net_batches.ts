import type { Change } from "../state/change.ts";
import { type Network, thisServer } from "../state/network.ts";
import type { Server } from "../state/server.ts";
import type { Announcement } from "./announcement.ts";
import { Batch } from "./batch.ts";
import type { Client } from "./client.ts";

/** A netsplit or a netjoin. It is opened for each client when its first line is due. */
export class NetBatch {
  readonly type: "netsplit" | "netjoin";
  readonly far: Server;
  readonly #near: Server;
  readonly #batch: Batch;
  readonly #readers = new Set<Client>();

  constructor(network: Network, type: NetBatch["type"], far: Server, near?: Server) {
    this.type = type;
    this.far = far;
    this.#near = near ?? network.servers.get(far.uplink)!;
    this.#batch = new Batch(thisServer(network).name);
  }

  /** The announcement as a part of this batch, which is now open for all of `clients`. */
  including(announcement: Announcement, clients: readonly Client[]): Announcement {
    for (const client of clients) {
      if (!client.has("batch") || this.#readers.has(client)) continue;
      this.#readers.add(client);
      client.send(this.#batch.opening(this.type, this.#near.name, this.far.name));
    }
    return { ...announcement, batch: this.#batch };
  }

  close(): void {
    for (const client of this.#readers) client.send(this.#batch.closing());
  }
}

/** Groups the QUITs of a split, and the JOINs that one read of a link has brought. */
export class NetBatches {
  #open: NetBatch | undefined;

  /** The batch to which a change belongs, if any. */
  follow(change: Change, network: Network): NetBatch | undefined {
    if (change.kind === "joined" && change.by) return this.#enter(network, "netjoin", change.by);
    if (change.kind === "quit" && change.split) {
      return this.#enter(network, "netsplit", change.split.far, change.split.near);
    }
    // A user who quits may be a reader of the open batch, and can't be sent its end afterwards.
    if (change.kind === "quit" || change.kind === "split") this.#close();
    return undefined;
  }

  #enter(network: Network, type: NetBatch["type"], far: Server, near?: Server): NetBatch {
    if (this.#open?.type === type && this.#open.far.id === far.id) return this.#open;
    this.#close();
    // A client holds back all of a batch until its end, so it must not last as long as a burst.
    queueMicrotask(() => this.#close());
    return this.#open = new NetBatch(network, type, far, near);
  }

  #close(): void {
    this.#open?.close();
    this.#open = undefined;
  }
}
