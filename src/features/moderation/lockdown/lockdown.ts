import type { Context } from "../../../commands/context.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import type { Numeric } from "../../../protocol/numerics/numeric.ts";
import type { OutgoingText } from "../../../rules/outgoing_text.ts";
import type { EntryRefusal } from "../../../sessions/refuse.ts";
import type { Session } from "../../../sessions/session.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import type { RefusalKind } from "../../../sessions/usage.ts";
import { isOperator, type User } from "../../../state/user.ts";
import type { NetworkRule } from "../../../store/network_rules.ts";
import { isGuest, isTrusted, textRefusal } from "../refusals.ts";
import type { SharedRules } from "../shared_rules.ts";

/** What each level forbids, besides all that the levels below it do. */
const LOCKDOWN_LEVEL = { accounts: 1, speech: 2, guests: 3 } as const;

/** The rule's words are `<level> <end> <setter> :<reason>`. */
const RULE = "lockdown";

/** A lockdown as an operator has ordered it. */
export interface LockdownOrder {
  readonly level: number;
  /** Milliseconds since 1970. */
  readonly until: number;
  readonly setter: ByteString;
  readonly reason: ByteString;
}

type LockdownHost = Pick<SessionHost, "clock" | "config" | "usage">;

/** Restricts guests on the whole network for a time. It ends on each server by that server's clock. */
export class Lockdown {
  readonly #host: LockdownHost;
  readonly #rules: SharedRules;
  #order: LockdownOrder | undefined;

  constructor(host: LockdownHost, rules: SharedRules) {
    this.#host = host;
    this.#rules = rules;
    const follow = ({ name, words }: NetworkRule): void => {
      if (name === RULE) this.#order = readOrder(words);
    };
    for (const rule of rules.all()) follow(rule);
    rules.listeners.add(follow);
  }

  /** The order that is in force. */
  get order(): LockdownOrder | undefined {
    return this.#order && this.#order.until > this.#host.clock.now() ? this.#order : undefined;
  }

  /** Replaces the order, or ends it. */
  set(order: LockdownOrder | undefined): void {
    this.#rules.set(
      RULE,
      order ? [`${order.level}`, `${order.until}`, order.setter, order.reason] : [],
    );
  }

  refuseAccount(session: Session): Failure | undefined {
    const why = this.#refuse(session, LOCKDOWN_LEVEL.accounts, "lockdown_account");
    return why ? new Failure("TEMPORARILY_UNAVAILABLE", `No new accounts ${why}`) : undefined;
  }

  /** A guest may still write to IRC operators, and in a channel that has given them a rank. */
  refuseText({ session, user }: Context, outgoing: OutgoingText): Numeric | undefined {
    if (!this.#order || !isGuest(user) || isOperator(user)) return undefined;
    const { kind, channel, recipient } = outgoing;
    const isSpared = kind === "nick" || channel?.members.get(user.id) ||
      (recipient && isOperator(recipient));
    const why = !isSpared && this.#refuse(session, LOCKDOWN_LEVEL.speech, "lockdown_speech");
    return why ? textRefusal(outgoing, `Only users who are logged in may speak ${why}`) : undefined;
  }

  refuseEntry(session: Session, user: User): EntryRefusal | undefined {
    const why = isGuest(user) && this.#refuse(session, LOCKDOWN_LEVEL.guests, "lockdown_guest");
    if (!why) return undefined;
    return { cause: "lockdown", farewell: `Only users who log in with SASL may connect ${why}` };
  }

  requiresLogin(session: Session): boolean {
    return this.#orderOn(session, LOCKDOWN_LEVEL.guests) !== undefined;
  }

  /** The order, if it has this level and holds for a session. */
  #orderOn(session: Session, level: number): LockdownOrder | undefined {
    const { order } = this;
    const holds = order && order.level >= level && !isTrusted(this.#host.config, session);
    return holds ? order : undefined;
  }

  /** If a level holds for a session, counts the refusal and says for how long and why. */
  #refuse(session: Session, level: number, kind: RefusalKind): ByteString | undefined {
    const order = this.#orderOn(session, level);
    if (!order) return undefined;
    this.#host.usage.countRefusal(kind);
    return describeRest(order, this.#host.clock.now());
  }
}

/** Such as "for 5 more minutes (spam)". */
export function describeRest({ until, reason }: LockdownOrder, now: number): ByteString {
  const minutes = Math.ceil((until - now) / 60_000);
  return `for ${minutes} more ${minutes === 1 ? "minute" : "minutes"} (${reason})`;
}

function readOrder(
  [level = "", until = "", setter, reason]: readonly ByteString[],
): LockdownOrder | undefined {
  if (!/^[1-3]$/.test(level) || !/^\d{1,15}$/.test(until) || !setter || !reason) return undefined;
  return { level: Number(level), until: Number(until), setter, reason };
}
