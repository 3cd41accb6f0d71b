import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import { SASL, STEP } from "../../protocol/relayed_sasl.ts";
import type { ChangeOf } from "../../state/change.ts";
import type { Encapsulated } from "../../state/event.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { type Network, serverOf } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Ids } from "./ids.ts";

/** How many exchanges a link remembers. The oldest gives way. */
export const MAX_EXCHANGES = 4096;

/** One client's SASL exchange, and what services have said of the client so far. */
export interface Exchange {
  /** The id that the client's server has given it. */
  readonly id: ByteString;
  readonly server: Server;
  /** The id under which services know the client. */
  readonly uid: ByteString;
  /** The service that has answered. */
  agent: ByteString;
  account?: ByteString;
  vhost?: ByteString;
}

/** The id under which services have logged in a client that was still connecting, and when. */
interface GrantedLogin {
  readonly uid: ByteString;
  readonly time: number;
}

/** For how long services are trusted to remember the login of a client that is still connecting. */
const LOGIN_MS = 30_000;

/** How many such logins are kept for one account on one server. */
const MAX_WAITING_LOGINS = 32;

/** Translates relayed SASL, which names an exchange, to InspIRCd's, which names a user's id. */
export class Exchanges {
  readonly #live: LiveNetwork;
  readonly #ids: Ids;
  readonly #services: Server;
  readonly #byId = new Map<ByteString, Exchange>();
  readonly #byUid = new Map<ByteString, Exchange>();
  /** By server and account: the logins of clients that were connecting and have no user yet. */
  readonly #logins = new Map<string, GrantedLogin[]>();

  constructor(live: LiveNetwork, ids: Ids, services: Server) {
    this.#live = live;
    this.#ids = ids;
    this.#services = services;
  }

  /** The exchange that services have yet to finish for a user's id. */
  find(uid: ByteString): Exchange | undefined {
    return this.#byUid.get(uid);
  }

  /** The lines for a step that a client's server has sent. */
  toServices(network: Network, { by, params }: ChangeOf<"encapsulated">): Message[] {
    const [id = "", step, ...rest] = params;
    const server = serverOf(network, by);
    if (step === STEP.start && rest.length >= 4 && !this.#byId.has(id)) {
      const [mechanism, host, address, transport, ...fingerprint] = rest;
      const uid = by.kind === "user"
        ? this.#ids.of(network, by)
        : this.#ids.uidFor(server, this.#live.newId<UserId>());
      const exchange = this.#begin({ id, server, uid, agent: "*" });
      return [
        this.#line(exchange, "H", host!, address!, transport === "tls" ? "S" : "P"),
        this.#line(exchange, "S", mechanism!, ...fingerprint.slice(0, 1)),
      ];
    }
    const exchange = this.#byId.get(id);
    if (exchange?.server.id !== server.id) return [];
    if (step === STEP.data && rest[0]) return [this.#line(exchange, "C", rest[0])];
    if (step !== STEP.abort) return [];
    this.#end(exchange);
    return [this.#line(exchange, "D", "A")];
  }

  /** The step for the client's server, of a challenge (`C`) or a result (`D`) from services. */
  toClient(
    exchange: Exchange,
    type: ByteString,
    data: ByteString,
    now: number,
  ): Encapsulated | undefined {
    const { id, server, account, vhost } = exchange;
    const step = (...params: ByteString[]): Encapsulated => {
      return { destination: server.name, subcommand: SASL, params: [id, ...params] };
    };
    if (type === "C") return step(STEP.data, data);
    if (type !== "D") return undefined;
    this.#end(exchange);
    if (data !== "S" || account === undefined) return step(STEP.failure);
    if (!this.#ids.find(this.#live.network(), exchange.uid)) {
      this.#noteLogin(`${server.id} ${account}`, { uid: exchange.uid, time: now });
    }
    return step(STEP.success, account, ...vhost ? [vhost] : []);
  }

  /**
   * Gives a new user the id under which they have logged in, so that services know them at once.
   * Atheme may log out one who comes under another id. Two who log in to one account at the same time
   * may get each other's, which does no harm.
   */
  recognise({ id, server, account }: User, now: number): void {
    const login = account === undefined
      ? undefined
      : this.#logins.get(`${server} ${account}`)?.pop();
    if (login && now - login.time < LOGIN_MS) this.#ids.nameUser(id, login.uid);
  }

  /** Whether services have logged a client of a user's server in to the account that they show. */
  hasGranted({ server, account }: User): boolean {
    return account !== undefined && this.#logins.has(`${server} ${account}`);
  }

  #noteLogin(key: string, login: GrantedLogin): void {
    const recent = this.#logins.get(key)?.filter(({ time }) => login.time - time < LOGIN_MS) ?? [];
    this.#logins.delete(key);
    this.#logins.set(key, [...recent, login].slice(-MAX_WAITING_LOGINS));
    if (this.#logins.size > MAX_EXCHANGES) this.#logins.delete(this.#logins.keys().next().value!);
  }

  #begin(exchange: Exchange): Exchange {
    const isFull = this.#byId.size >= MAX_EXCHANGES;
    const replaced = this.#byUid.get(exchange.uid) ?? (isFull && this.#byId.values().next().value);
    if (replaced) this.#end(replaced);
    this.#byId.set(exchange.id, exchange);
    this.#byUid.set(exchange.uid, exchange);
    return exchange;
  }

  #end({ id, uid }: Exchange): void {
    this.#byId.delete(id);
    this.#byUid.delete(uid);
  }

  #line({ server, uid, agent }: Exchange, ...rest: ByteString[]): Message {
    const params = [this.#ids.sidOf(this.#services), "SASL", uid, agent, ...rest];
    return { source: this.#ids.sidOf(server), command: "ENCAP", params, bare: true };
  }
}
