import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded, sameName } from "../protocol/fold_case.ts";
import type { Channel } from "./channel.ts";
import { List, PersistentMap } from "./persistent.ts";
import type { Removal } from "./removal.ts";
import { type Server, type ServerId, THIS_SERVER } from "./server.ts";
import type { ServerBan } from "./server_ban.ts";
import { shownMask, type User, type UserId } from "./user.ts";

/** Whoever can be the source of a line. */
export type Actor = User | Server;
export type ActorId = UserId | ServerId;

/**
 * The counts that LUSERS shows. Each change updates them, so that a registration need not count
 * anything.
 */
export interface Census {
  readonly users: number;
  readonly services: number;
  readonly operators: number;
  readonly localUsers: number;
  readonly mostUsers: number;
  readonly mostLocalUsers: number;
  readonly secretChannels: number;
}

/** What WHOWAS knows of a nick that was given up. */
interface FormerNick {
  readonly nick: ByteString;
  readonly username: ByteString;
  readonly host: ByteString;
  readonly realname: ByteString;
  readonly server: ByteString;
  readonly time: number;
}

/** One immutable snapshot of everything that this server knows of the network. */
export interface Network {
  readonly servers: PersistentMap<ServerId, Server>;
  readonly users: PersistentMap<UserId, User>;
  readonly nicks: PersistentMap<Folded, UserId>;
  readonly channels: PersistentMap<Folded, Channel>;
  /** By `banKey`. */
  readonly bans: PersistentMap<string, ServerBan>;
  /** By kind, and then by `removalKey`. */
  readonly removals: Readonly<Record<Removal["kind"], PersistentMap<ByteString, Removal>>>;
  /** Oldest first. */
  readonly formerNicks: List<FormerNick>;
  readonly census: Census;
}

export function createNetwork(name: ByteString, info: ByteString): Network {
  const id = THIS_SERVER;
  const server: Server = {
    kind: "server",
    id,
    name,
    info,
    uplink: id,
    route: id,
    hops: 0,
    converges: true,
  };
  return {
    servers: PersistentMap([[id, server]]),
    users: PersistentMap(),
    nicks: PersistentMap(),
    channels: PersistentMap(),
    bans: PersistentMap(),
    removals: { gline: PersistentMap(), channel: PersistentMap(), message: PersistentMap() },
    formerNicks: List(),
    census: {
      users: 0,
      services: 0,
      operators: 0,
      localUsers: 0,
      mostUsers: 0,
      mostLocalUsers: 0,
      secretChannels: 0,
    },
  };
}

export function thisServer(network: Network): Server {
  return network.servers.get(THIS_SERVER)!;
}

export function serverOf(network: Network, actor: Actor): Server {
  return actor.kind === "server" ? actor : network.servers.get(actor.server)!;
}

export function findUser(network: Network, nick: ByteString): User | undefined {
  const id = network.nicks.get(foldCase(nick));
  return id === undefined ? undefined : network.users.get(id);
}

export function findChannel(network: Network, name: ByteString): Channel | undefined {
  return network.channels.get(foldCase(name));
}

export function findServer(network: Network, name: ByteString): Server | undefined {
  return network.servers.find((server) => sameName(server.name, name));
}

export function findNamed(network: Network, name: ByteString): Actor | undefined {
  return findUser(network, name) ?? findServer(network, name);
}

export function findActor(network: Network, id: ActorId): Actor | undefined {
  return network.users.get(id as UserId) ?? network.servers.get(id as ServerId);
}

export function channelsOf(network: Network, user: User): Channel[] {
  return user.channels.map((key) => network.channels.get(key)!);
}

export function isLocal(user: User): boolean {
  return user.server === THIS_SERVER;
}

/** The nick or the server name: the source of a line on a link. */
export function nameOf(actor: Actor): ByteString {
  return actor.kind === "user" ? actor.nick : actor.name;
}

/** The source of a line to a client. */
export function sourceOf(actor: Actor): ByteString {
  return actor.kind === "user" ? shownMask(actor) : actor.name;
}
