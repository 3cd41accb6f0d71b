import type { ByteString } from "../protocol/bytes.ts";
import {
  type CapabilitySet,
  hasAllCapabilities,
  NO_CAPABILITIES,
} from "../protocol/capabilities.ts";
import { matchesMask } from "../protocol/masks.ts";
import { USER_MODES } from "../protocol/modes.ts";
import { holdsAtLeast } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import type { Subscriber } from "../state/live_network.ts";
import { type ActorId, type Network, thisServer } from "../state/network.ts";
import { isOperator, shownHost, type User } from "../state/user.ts";
import type { Announcement } from "./announcement.ts";
import { Broadcast } from "./broadcast.ts";
import { Client } from "./client.ts";
import type { AudienceOf, Envelope } from "./envelope.ts";
import { Monitors } from "./monitors.ts";
import { type NetBatch, NetBatches } from "./net_batches.ts";
import { render } from "./render.ts";
import { type ListeningMode, type LocalClients, Rosters } from "./rosters.ts";
import { withoutSilencedAway } from "./silenced_away.ts";

const NOBODY: readonly Client[] = [];

/** Those in an audience who don't get a message: all sessions of a user, and one session. */
interface Exceptions {
  readonly user?: ActorId | undefined;
  readonly session?: Client | undefined;
}

/** Tells local clients of each change. It only appends to queues, and never waits. */
export class ClientDelivery {
  readonly monitors = new Monitors();
  /** How many clients the changes so far were addressed to. A commit is charged by its growth. */
  recipients = 0;
  readonly #users: LocalClients;
  readonly #network: () => Network;
  readonly #rosters: Rosters;
  readonly #netBatches = new NetBatches();
  /** Whether any session has attached yet. Until then, no sender can have other sessions to tell. */
  #hasAttachments = false;

  constructor(users: LocalClients, network: () => Network) {
    this.#users = users;
    this.#network = network;
    this.#rosters = new Rosters(users);
  }

  readonly onChange: Subscriber = (change, { session }) => {
    this.#rosters.recordArrival(change);
    // Most JOINs of a burst have no local audience, and are not worth rendering.
    if (change.kind === "joined" && this.#rosters.of(change.channel.key).length === 0) return;
    try {
      const network = this.#network();
      const batch = this.#netBatches.follow(change, network);
      const actor = session instanceof Client ? session : undefined;
      for (const envelope of render(withoutSilencedAway(change, network))) {
        this.#send(envelope, actor, batch);
      }
    } finally {
      this.#rosters.recordDeparture(change);
    }
  };

  /** Lets a further client hear all that its user hears. */
  addClient(client: Client, user: User): void {
    this.#hasAttachments = true;
    this.#rosters.addClient(client, user);
  }

  /** Keeps a client from hearing what its user hears. */
  removeClient(client: Client, user: User): void {
    this.#rosters.removeClient(client, user);
  }

  /** The clients that hear a channel. The list changes as they come and go. */
  hearing({ key }: Channel): readonly Client[] {
    return this.#rosters.of(key);
  }

  /** Sends a NOTICE from the server to everyone with a mode. */
  notify(mode: ListeningMode, text: ByteString): void {
    const network = this.#network();
    const source = thisServer(network).name;
    const { privilege } = USER_MODES.get(mode)!;
    for (const client of this.#rosters.of(mode)) {
      const user = network.users.get(client.userId!);
      const isBarred = user && privilege && isOperator(user) &&
        (!client.hasOperatorPowers || client.privileges?.includes(privilege) === false);
      if (!user || isBarred) continue;
      client.write({ source, command: "NOTICE", params: [user.nick, text] });
    }
  }

  #send({ announcement, to }: Envelope, actor: Client | undefined, batch?: NetBatch): void {
    const needs = to.needs ? announcement.needs | to.needs : announcement.needs;
    switch (to.kind) {
      case "actor":
        if (actor && canHear(actor, needs)) actor.deliver(new Broadcast(announcement));
        return;
      case "user":
        return deliverToAll(this.#clientsOf(to.user), announcement, needs);
      case "otherSessions": {
        const clients = this.#hasAttachments ? this.#clientsOf(to.user) : NOBODY;
        if (clients.length > 1) deliverToAll(clients, announcement, needs, { session: actor });
        return;
      }
      case "addressee":
        return this.#sendUnlabeled(to.user, announcement, needs);
      case "channel": {
        const except = { user: to.except, session: to.actor === "excluded" ? actor : undefined };
        return deliverToAll(
          this.#counted(this.#members(to, actor)),
          announcement,
          needs,
          except,
          batch,
        );
      }
      case "neighbours": {
        const except = { user: to.self ? undefined : to.user.id };
        return deliverToAll(
          this.#counted(this.#neighbours(to)),
          announcement,
          needs,
          except,
          batch,
        );
      }
      case "listeners":
        return deliverToAll(this.#counted(this.#rosters.of(to.mode)), announcement, needs);
      case "mask":
        return this.#sendToMask(announcement, to.mask, needs);
    }
  }

  #counted(clients: readonly Client[]): readonly Client[] {
    this.recipients += clients.length;
    return clients;
  }

  #clientsOf({ id }: User): readonly Client[] {
    return this.#users.get(id)?.sessions ?? NOBODY;
  }

  #members(to: AudienceOf<"channel">, actor: Client | undefined): readonly Client[] {
    const { channel: { key, members }, least } = to;
    const roster = this.#rosters.of(key);
    if (least) return roster.filter((it) => holdsAtLeast(members.get(it.userId!), least));
    const isOutsider = actor && to.actor === "included" && !members.has(actor.userId!);
    return isOutsider ? [...roster, actor] : roster;
  }

  #neighbours({ user, watchers }: AudienceOf<"neighbours">): readonly Client[] {
    const watching = watchers ? [...this.monitors.watchersOf(user.nick)] : [];
    const found = new Set(watching.filter((client) => client.has("extended-monitor")));
    if (user.channels.length === 1 && !found.size) return this.#rosters.of(user.channels[0]!);
    for (const client of this.#clientsOf(user)) found.add(client);
    for (const key of user.channels) {
      for (const client of this.#rosters.of(key)) found.add(client);
    }
    return [...found];
  }

  #sendUnlabeled(user: User, announcement: Announcement, needs: CapabilitySet): void {
    const broadcast = new Broadcast(announcement);
    for (const client of this.#clientsOf(user)) {
      if (canHear(client, needs)) client.deliverUnlabeled(broadcast);
    }
  }

  #sendToMask(announcement: Announcement, mask: ByteString, needs: CapabilitySet): void {
    const network = this.#network();
    const server = thisServer(network).name;
    this.recipients += this.#users.size;
    for (const id of this.#users.keys()) {
      const user = network.users.get(id);
      if (!user || !matchesMask(mask.slice(1), mask[0] === "$" ? server : shownHost(user))) {
        continue;
      }
      const params = announcement.message.params.with(0, user.nick);
      const message = { ...announcement.message, params };
      this.#sendUnlabeled(user, { ...announcement, message }, needs);
    }
  }
}

function canHear({ capabilities }: Client, needs: CapabilitySet): boolean {
  return needs === NO_CAPABILITIES || hasAllCapabilities(capabilities, needs);
}

/** The hottest loop of the daemon. */
function deliverToAll(
  clients: readonly Client[],
  announcement: Announcement,
  needs: CapabilitySet,
  { user, session }: Exceptions = {},
  batch?: NetBatch,
): void {
  const broadcast = new Broadcast(batch ? batch.including(announcement, clients) : announcement);
  const isForAll = needs === NO_CAPABILITIES;
  for (let index = 0; index < clients.length; index++) {
    const client = clients[index]!;
    if (client === session || client.userId === user) continue;
    if (isForAll || canHear(client, needs)) client.deliver(broadcast);
  }
}
