import type { Config } from "../../../config/config.ts";
import { routesOf } from "../../../link/routes.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import { splitList } from "../../../protocol/lists.ts";
import { MECHANISMS, SASL } from "../../../protocol/relayed_sasl.ts";
import { isServicesServer } from "../../../rules/naming.ts";
import type { ChangeOf } from "../../../state/change.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { type Server, type ServerId, THIS_SERVER } from "../../../state/server.ts";

/** How many of the services' mechanisms are offered. */
export const MAX_MECHANISMS = 12;

/** The name of a mechanism, by RFC 4422. */
const MECHANISM = /^[A-Z\d_-]{1,24}$/;

/** A services package, and the mechanisms that it has announced. */
export interface SaslOffer {
  readonly server: Server;
  readonly mechanisms: readonly ByteString[];
}

/** An exchange that waits for services. `hear` gets each of their steps, or nothing if they split. */
interface Listener {
  readonly services: ServerId;
  hear(step: readonly ByteString[] | undefined): void;
}

/** Knows which services offer SASL, and hands their answers to the exchanges that wait for them. */
export class SaslRelay {
  /** By the ids of their exchanges. An answer for any other id is dropped. */
  readonly listeners = new Map<ByteString, Listener>();
  readonly #live: LiveNetwork;
  /** Of any server, since a reload may name it as services. */
  readonly #offers = new Map<ServerId, SaslOffer>();

  constructor(live: LiveNetwork) {
    this.#live = live;
  }

  /** The offer of a linked server that a configuration names as services. */
  offerFor(config: Config): SaslOffer | undefined {
    return this.#offers.values().find(({ server }) => isServicesServer(server.name, config));
  }

  follow(change: ChangeOf<"encapsulated" | "serverAdded" | "split">): void {
    if (change.kind === "encapsulated") return this.#receive(change);
    if (change.kind === "serverAdded") return this.#repeatOffers(change.server);
    for (const { id } of change.servers) {
      this.#offers.delete(id);
      for (const it of this.listeners.values()) if (it.services === id) it.hear(undefined);
    }
  }

  #receive({ by, destination, subcommand, params }: ChangeOf<"encapsulated">): void {
    const name = upperCase(subcommand);
    if (by.kind !== "server" || (name !== SASL && name !== MECHANISMS)) return;
    if (!routesOf(this.#live.network(), destination).has(THIS_SERVER)) return;
    const [first = "", ...step] = params;
    if (name === SASL) {
      const listener = this.listeners.get(first);
      if (listener?.services === by.id) listener.hear(step);
      return;
    }
    const names = new Set(splitList(upperCase(first)).filter((it) => MECHANISM.test(it)));
    const mechanisms = [...names].slice(0, MAX_MECHANISMS).sort();
    if (mechanisms.length > 0) this.#offers.set(by.id, { server: by, mechanisms });
    else this.#offers.delete(by.id);
  }

  /** The server to which services are linked tells each new server of them, behind its burst. */
  #repeatOffers({ name: destination }: Server): void {
    // A new link takes lines only once its server has been added.
    queueMicrotask(() => {
      for (const { server, mechanisms } of this.#offers.values()) {
        if (server.hops !== 1) continue;
        const line = { destination, subcommand: MECHANISMS, params: [mechanisms.join(",")] };
        this.#live.commit({ kind: "encap", by: server.id, ...line });
      }
    });
  }
}
