import { AddressLimit } from "../../commands/accounts/address_limit.ts";
import { classOf } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { EntryRefusal } from "../../sessions/refuse.ts";
import type { Session } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { User } from "../../state/user.ts";
import { isGuest } from "./refusals.ts";

type AdmissionHost = Pick<SessionHost, "clock" | "config" | "usage">;

const TOO_FAST: EntryRefusal = {
  cause: "connecting too fast",
  farewell: "Too many new connections from your address, try again later",
};

const LOGIN_REQUIRED: EntryRefusal = {
  cause: "its class requires a login",
  farewell: "Log in with SASL to connect from your address",
};

const NO_ACCOUNTS = new Failure(
  "TEMPORARILY_UNAVAILABLE",
  "Accounts can't be made from your address",
);

/** Enforces `MaxConnectRate`, and `RequireLogin` of a [Class]. */
export class Admission {
  readonly #host: AdmissionHost;
  /** One for each rate, by its value, so that a reload forgets nobody. */
  readonly #limits = new Map<string, AddressLimit>();

  constructor(host: AdmissionHost) {
    this.#host = host;
  }

  /** A connection that a gateway passes on counts for the user's address, and not the gateway's. */
  refuseConnection({ address }: Session, gateway?: ByteString): EntryRefusal | undefined {
    const { clock, usage } = this.#host;
    if (gateway !== undefined) this.#limitFor(gateway)?.refund(gateway);
    if (this.#limitFor(address)?.take(address, clock.now()) ?? true) return undefined;
    usage.countRefusal("connection_rate");
    return TOO_FAST;
  }

  refuseGuest(session: Session, user: User): EntryRefusal | undefined {
    return isGuest(user) && this.#refusesGuests(session) ? LOGIN_REQUIRED : undefined;
  }

  /** A login would be no hurdle if the client could make an account on the spot. */
  refuseAccount(session: Session): Failure | undefined {
    return this.#refusesGuests(session) ? NO_ACCOUNTS : undefined;
  }

  requiresLogin({ address }: Session): boolean {
    return classOf(this.#host.config, address)?.requireLogin ?? false;
  }

  /** Counts the refusal, if it is one. */
  #refusesGuests(session: Session): boolean {
    const isRequired = this.requiresLogin(session);
    if (isRequired) this.#host.usage.countRefusal("login_required");
    return isRequired;
  }

  #limitFor(address: ByteString): AddressLimit | undefined {
    const { config } = this.#host;
    const rate = classOf(config, address)?.maxConnectRate ?? config.limits.maxConnectRate;
    if (!rate?.count) return undefined;
    const { count, seconds } = rate;
    const key = `${count}:${seconds}`;
    if (!this.#limits.has(key)) {
      this.#limits.set(key, new AddressLimit(count, Math.ceil(seconds * 1000 / count)));
    }
    return this.#limits.get(key);
  }
}
