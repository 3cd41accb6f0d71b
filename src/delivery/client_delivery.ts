import type { ByteString } from "../protocol/bytes.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import { matchesMask } from "../protocol/masks.ts";
import { holdsAtLeast } from "../protocol/ranks.ts";
import type { Change } from "../state/change.ts";
import { type Network, thisServer } from "../state/network.ts";
import { shownHost, type UserId } from "../state/user.ts";
import type { Announcement } from "./announcement.ts";
import type { AudienceOf } from "./audience.ts";
import { Broadcast } from "./broadcast.ts";
import type { Client } from "./client.ts";
import { Monitors } from "./monitors.ts";
import { type NetBatch, NetBatches } from "./net_batches.ts";
import { render } from "./render.ts";
import { type ListeningMode, Rosters } from "./rosters.ts";
import type { Telling } from "./telling.ts";

const hasAll = (client: Client, needs: CapabilitySet): boolean =>
  (client.capabilities & needs) === needs;

/** Tells local clients of each change. It only appends to queues, and never waits. */
export class ClientDelivery {
  readonly monitors = new Monitors();
  readonly #clients: ReadonlyMap<UserId, Client>;
  readonly #network: () => Network;
  readonly #rosters: Rosters;
  readonly #netBatches = new NetBatches();

  constructor(clients: ReadonlyMap<UserId, Client>, network: () => Network) {
    this.#clients = clients;
    this.#network = network;
    this.#rosters = new Rosters(clients);
  }

  readonly onChange = (change: Change): void => {
    this.#rosters.recordArrival(change);
    // Most of a burst: not worth rendering for nobody.
    if (change.kind === "joined" && this.#rosters.of(change.channel.key).length === 0) return;
    try {
      const batch = this.#netBatches.follow(change, this.#network());
      for (const telling of render(change)) this.#tell(telling, batch);
    } finally {
      this.#rosters.recordDeparture(change);
    }
  };

  /** A NOTICE from the server to everyone with a mode. */
  notify(mode: ListeningMode, text: ByteString): void {
    const network = this.#network();
    const source = thisServer(network).name;
    for (const client of this.#rosters.of(mode)) {
      const nick = network.users.get(client.userId!)?.nick;
      if (nick) client.write({ source, command: "NOTICE", params: [nick, text] });
    }
  }

  #tell({ announcement, to }: Telling, batch: NetBatch | undefined): void {
    const needs = announcement.needs | (to.needs ?? 0);
    switch (to.kind) {
      case "user":
      case "addressee": {
        const client = this.#clients.get(to.user.id);
        if (!client || !hasAll(client, needs)) return;
        const broadcast = new Broadcast(announcement);
        return to.kind === "user" ? client.deliver(broadcast) : client.deliverUnlabeled(broadcast);
      }
      case "channel":
        return deliverToAll(this.#members(to), announcement, needs, to.except, batch);
      case "neighbours": {
        const except = to.self ? undefined : to.user.id;
        return deliverToAll(this.#neighbours(to), announcement, needs, except, batch);
      }
      case "listeners":
        return deliverToAll(this.#rosters.of(to.mode), announcement, needs, undefined);
      case "mask":
        return this.#tellMatching(announcement, to.mask, needs);
    }
  }

  #members({ channel, least, also }: AudienceOf<"channel">): readonly Client[] {
    const roster = this.#rosters.of(channel.key);
    if (least) return roster.filter((it) => holdsAtLeast(channel.members.get(it.userId!), least));
    const actor = also === undefined ? undefined : this.#clients.get(also as UserId);
    return actor && !channel.members.has(actor.userId!) ? [...roster, actor] : roster;
  }

  #neighbours({ user, watchers }: AudienceOf<"neighbours">): readonly Client[] {
    const watching = watchers ? [...this.monitors.watchersOf(user.nick)] : [];
    const found = new Set(watching.filter((client) => client.has("extended-monitor")));
    if (user.channels.length === 1 && !found.size) return this.#rosters.of(user.channels[0]!);
    const self = this.#clients.get(user.id);
    if (self) found.add(self);
    for (const key of user.channels) {
      for (const client of this.#rosters.of(key)) found.add(client);
    }
    return [...found];
  }

  #tellMatching(announcement: Announcement, mask: ByteString, needs: CapabilitySet): void {
    const network = this.#network();
    const server = thisServer(network).name;
    for (const [id, client] of this.#clients) {
      const user = network.users.get(id);
      if (!user || !hasAll(client, needs)) continue;
      if (!matchesMask(mask.slice(1), mask[0] === "$" ? server : shownHost(user))) continue;
      const params = announcement.message.params.with(0, user.nick);
      const message = { ...announcement.message, params };
      client.deliverUnlabeled(new Broadcast({ ...announcement, message }));
    }
  }
}

/** The hottest loop of the daemon. */
function deliverToAll(
  clients: readonly Client[],
  announcement: Announcement,
  needs: CapabilitySet,
  except: number | undefined,
  batch?: NetBatch,
): void {
  const broadcast = new Broadcast(batch ? batch.including(announcement, clients) : announcement);
  for (let index = 0; index < clients.length; index++) {
    const client = clients[index]!;
    if (client.userId !== except && hasAll(client, needs)) client.deliver(broadcast);
  }
}
