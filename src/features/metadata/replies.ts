// The wording of draft/metadata-2 and draft/metadata-3. A client with neither gets the newer one.

import type { EarlyContext } from "../../commands/context.ts";
import { Batch } from "../../delivery/batch.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Message } from "../../protocol/message.ts";
import { addressed, bareNumeric, type Numeric, numeric } from "../../protocol/numerics/numeric.ts";
import { PROFILE_LIMITS, type ProfileEntry } from "../../protocol/profile_keys.ts";
import type { Session } from "../../sessions/session.ts";
import { type Network, thisServer } from "../../state/network.ts";

/** No key has a narrower visibility than its user or channel. */
const VISIBLE = "*";

/** 760, a key in WHOIS. */
export const whoisKeyValue = (nick: ByteString, key: ByteString, value: ByteString): Numeric =>
  numeric("760", nick, key, VISIBLE, value);

/** The refusals that both versions word alike. */
export const REFUSALS = {
  target: (target: ByteString) => new Failure("INVALID_TARGET", "No such nick or channel", target),
  permission: (target: ByteString, key: ByteString, why: ByteString) =>
    new Failure("KEY_NO_PERMISSION", why, target, key),
  notSet: (target: ByteString, key: ByteString) =>
    new Failure("KEY_NOT_SET", "That key is not set", target, key),
  full: (target: ByteString) =>
    new Failure("LIMIT_REACHED", `At most ${PROFILE_LIMITS.keys} keys can be set`, target),
  rate: (target: ByteString, key: ByteString, seconds: number) =>
    new Failure("RATE_LIMITED", "Too many changes", target, key, `${seconds}`),
  subscriptions: (key: ByteString) => new Failure("TOO_MANY_SUBS", "Too many subscriptions", key),
  subcommand: (name: ByteString) => new Failure("SUBCOMMAND_INVALID", "No such subcommand", name),
  params: (name: ByteString) => new Failure("INVALID_PARAMS", "Wrong number of parameters", name),
  store: () => new Failure("TEMPORARILY_UNAVAILABLE", "That can't be stored: try again later"),
};

/** Makes the lines for one client, in the version that it has asked for. */
export class Wording {
  readonly #server: ByteString;
  readonly #nick: ByteString;
  readonly #isVersion2: boolean;
  readonly #hasBatch: boolean;

  constructor(session: Session, network: Network) {
    this.#server = thisServer(network).name;
    this.#nick = session.nickIn(network);
    this.#isVersion2 = session.has("draft/metadata-2") && !session.has("draft/metadata-3");
    this.#hasBatch = session.has("batch");
  }

  /** The wording for the sender of a command. */
  static of({ session, network }: EarlyContext): Wording {
    return new Wording(session, network());
  }

  /** A key in the answer to a command: 761, or 766 where it is not set. */
  value(target: ByteString, [key, value]: ProfileEntry): Message {
    return this.#addressed(
      value === undefined
        ? numeric("766", target, key, "Key not set")
        : numeric("761", target, key, VISIBLE, value),
    );
  }

  /** A key that the client has not just asked for. Version 2 has a message of its own for that. */
  notification(target: ByteString, entry: ProfileEntry): Message {
    if (!this.#isVersion2) return this.value(target, entry);
    const [key, value] = entry;
    const params = [target, key, VISIBLE, ...value === undefined ? [] : [value]];
    return { source: this.#server, command: "METADATA", params, bare: value === undefined };
  }

  /** 770, 771 or 772, in as many lines as the keys need. */
  keyLists(command: "770" | "771" | "772", keys: Iterable<ByteString>): Message[] {
    const all = [...keys];
    return Array.from(
      { length: Math.ceil(all.length / KEYS_PER_LINE) },
      (_, line) => all.slice(line * KEYS_PER_LINE, (line + 1) * KEYS_PER_LINE),
    ).map((some) => this.#addressed(bareNumeric(command, ...some)));
  }

  /** 774: the client is to fetch the target's keys with SYNC. */
  syncLater(target: ByteString): Message {
    return this.#addressed(bareNumeric("774", target));
  }

  invalidKey(key: ByteString): Failure {
    const text = `A key has up to ${PROFILE_LIMITS.keyBytes} of a-z, 0-9 and _./-`;
    return new Failure(this.#isVersion2 ? "KEY_INVALID" : "INVALID_KEY", text, key);
  }

  invalidValue(key: ByteString): Failure {
    const text = `A value has up to ${PROFILE_LIMITS.valueBytes} bytes of UTF-8`;
    return this.#isVersion2
      ? new Failure("VALUE_INVALID", text)
      : new Failure("INVALID_VALUE", text, key);
  }

  /** A FAIL that stands among other lines. */
  failure({ code, context, text }: Failure): Message {
    return { source: this.#server, command: "FAIL", params: ["METADATA", code, ...context, text] };
  }

  /** The lines as one batch, for a client that reads batches. Counts of steps pass unchanged. */
  *batch<Steps extends number = never>(
    lines: Iterable<Message | NoInfer<Steps>>,
    type: "metadata" | "metadata-subs",
    ...params: ByteString[]
  ): Generator<Message | Steps> {
    if (!this.#hasBatch) return yield* lines;
    const batch = new Batch(this.#server);
    yield batch.opening(type, ...params);
    for (const line of lines) yield typeof line === "number" ? line : batch.containing(line);
    yield batch.closing();
  }

  #addressed(reply: Numeric): Message {
    return addressed(this.#server, this.#nick, reply);
  }
}

/** So many of the longest keys fit in a line. */
const KEYS_PER_LINE = 8;
