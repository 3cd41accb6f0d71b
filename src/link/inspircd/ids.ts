import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { type Actor, findNamed, findServer, type Network, serverOf } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import { LinkError } from "../link_error.ts";

/** A server's id is a digit, and two digits or letters. */
export const SID = /^\d[\dA-Z]{2}$/;

/** A user's id is that of their server, and six more digits or letters. */
export const UID = /^\d[\dA-Z]{8}$/;

/** How many servers' ids there are. */
export const MAX_SERVERS = 10 * 36 * 36;

const encode = (number: number, length: number): ByteString =>
  number.toString(36).toUpperCase().padStart(length, "0");

/** The id under which services know this server. It only has to differ from theirs. */
export function ownSid(theirs: ByteString): ByteString {
  return theirs === "0DN" ? "1DN" : "0DN";
}

/**
 * The ids by which one link names servers and users. The network has no such ids, so they are made
 * here. A user's follows from their number, so that a burst and the changes behind it agree.
 */
export class Ids {
  /** By name, so that a server that often splits uses up one id. */
  readonly #sids = new Map<Folded, ByteString>();
  readonly #servers = new Map<ByteString, ByteString>();
  /** The users whose ids don't follow from their numbers: services, and those who came with SASL. */
  readonly #uids = new Map<UserId, ByteString>();
  readonly #users = new Map<ByteString, UserId>();
  #nextSid = 0;

  /** Whether a server's id is free, or is that of the server of this name. */
  mayName(sid: ByteString, name: ByteString): boolean {
    return SID.test(sid) && foldCase(this.#servers.get(sid) ?? name) === foldCase(name);
  }

  nameServer(name: ByteString, sid: ByteString): void {
    this.#sids.set(foldCase(name), sid);
    this.#servers.set(sid, name);
  }

  nameUser(user: UserId, uid: ByteString): void {
    this.#uids.set(user, uid);
    this.#users.set(uid, user);
  }

  forgetUser(user: UserId): void {
    this.#users.delete(this.#uids.get(user) ?? "");
    this.#uids.delete(user);
  }

  sidOf({ name }: Server): ByteString {
    while (!this.#sids.has(foldCase(name))) {
      if (this.#nextSid === MAX_SERVERS) throw new LinkError("No server ids are left");
      const sid = encode(this.#nextSid++, 3);
      if (!this.#servers.has(sid)) this.nameServer(name, sid);
    }
    return this.#sids.get(foldCase(name))!;
  }

  /** The id that a number gives a user of a server. */
  uidFor(server: Server, number: UserId): ByteString {
    return this.sidOf(server) + encode(number, 6);
  }

  of(network: Network, actor: Actor): ByteString {
    if (actor.kind === "server") return this.sidOf(actor);
    return this.#uids.get(actor.id) ?? this.uidFor(serverOf(network, actor), actor.id);
  }

  /** The server or the user whom a line names, by id or by name. */
  find(network: Network, name: ByteString): Actor | undefined {
    if (SID.test(name)) return findServer(network, this.#servers.get(name) ?? "");
    if (!UID.test(name)) return findNamed(network, name);
    const user = network.users.get(this.#users.get(name) ?? parseInt(name.slice(3), 36) as UserId);
    return user && this.of(network, user) === name ? user : undefined;
  }

  findUser(network: Network, name: ByteString): User | undefined {
    const actor = this.find(network, name);
    return actor?.kind === "user" ? actor : undefined;
  }
}
