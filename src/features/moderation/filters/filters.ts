import type { Context } from "../../../commands/context.ts";
import { addressBlock } from "../../../protocol/address.ts";
import { type ByteString, fromText } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import type { Numeric } from "../../../protocol/numerics/numeric.ts";
import { MAX_TOTAL_SIZE, visibleText } from "../../../protocol/patterns.ts";
import type { OutgoingText } from "../../../rules/outgoing_text.ts";
import { removeUser } from "../../../sessions/disconnect.ts";
import type { EntryRefusal } from "../../../sessions/refuse.ts";
import type { Session } from "../../../sessions/session.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import { isOperator, type User } from "../../../state/user.ts";
import type { NetworkRule } from "../../../store/network_rules.ts";
import type { Alerts } from "../alerts.ts";
import { textRefusal } from "../refusals.ts";
import type { SharedRules } from "../shared_rules.ts";
import {
  type AddedFilter,
  applies,
  type Filter,
  type FilterWords,
  harshest,
  readFilter,
  RULE_PREFIX,
} from "./filter.ts";
import { FilterSet } from "./filter_set.ts";

/** How many filters operators may add. Each adds to the work of matching a text. */
export const MAX_ADDED_FILTERS = 250;

/** How many steps of pattern matching are charged to a client as one step of a walk. */
const MATCH_STEPS_PER_STEP = 8;

/** The tags whose values no client shows. They are not read, as a message id could match by chance. */
const UNSHOWN_TAG = /^\+(draft\/)?(reply|typing)$/;

const TOO_COSTLY = "The text takes too long to check, try again or send less at once";

/** Holds the filters of the configuration and of the network, and applies them to local users. */
export class Filters {
  /** How often each filter has acted on this server since its start, by name. */
  readonly hits = new Map<ByteString, number>();
  readonly #host: SessionHost;
  readonly #rules: SharedRules;
  readonly #alerts: Alerts;
  readonly #added = new Map<ByteString, AddedFilter>();
  #set: FilterSet | undefined;

  constructor(host: SessionHost, rules: SharedRules, alerts: Alerts) {
    this.#host = host;
    this.#rules = rules;
    this.#alerts = alerts;
    for (const rule of rules.all()) this.#follow(rule);
    rules.listeners.add((rule) => this.#follow(rule));
  }

  /** All that are in force. */
  get set(): FilterSet {
    return this.#set ??= new FilterSet([...this.#host.config.filters, ...this.#added.values()]);
  }

  /** Those that operators have added, by name. */
  get added(): ReadonlyMap<ByteString, Filter> {
    return this.#added;
  }

  /** Whether the added filters stay within `times` their limits, if this one is added or replaced. */
  hasRoomFor(filter: AddedFilter, times = 1): boolean {
    const all = [...new Map(this.#added).set(filter.name, filter).values()];
    const totalSize = all.reduce((sum, { size }) => sum + size, 0);
    return all.length <= times * MAX_ADDED_FILTERS && totalSize <= times * MAX_TOTAL_SIZE;
  }

  /**
   * Compiles at the start and at a reload, so that no user's message waits for it. Added filters are
   * compiled at the next text, so that a burst of them costs one compilation.
   */
  configure(): void {
    this.#set = undefined;
    if (this.set.filters.length > 0) this.set.compile();
  }

  /** Adds or replaces a filter on every server, or removes it where there are no words. */
  change(operator: User, name: ByteString, words: FilterWords | undefined): void {
    this.#rules.set(RULE_PREFIX + name, words ?? []);
    const deed = words
      ? `added the filter ${name}: ${words.slice(1).join(" ")}`
      : `removed the filter ${name}`;
    this.#alerts.announce(`${operator.nick} ${deed}`);
  }

  refuseText({ session, user }: Context, outgoing: OutgoingText): Numeric | undefined {
    const relayedName = outgoing.speech?.relayedName;
    const reason = this.#judge(session, user, outgoing) ??
      (relayedName && this.#judge(session, user, { ...outgoing, kind: "nick", text: relayedName }));
    return reason === undefined ? undefined : textRefusal(outgoing, reason);
  }

  /** Reads what a client brings along when it connects. */
  refuseEntry(session: Session, user: User): EntryRefusal | undefined {
    const reason = this.#judge(session, user, { kind: "nick", text: user.nick }) ??
      this.#judge(session, user, { kind: "realname", text: user.realname }) ??
      this.#judge(session, user, { kind: "away", text: session.away ?? "" });
    return reason === undefined ? undefined : { cause: "filtered", farewell: reason };
  }

  /** Takes the action of the harshest filter that matches, and gives the reason for a refusal. */
  #judge(session: Session, user: User, outgoing: OutgoingText): ByteString | undefined {
    const { set } = this;
    const isSpared = isOperator(user) && !outgoing.speech?.relayedName;
    if (!set.kinds.has(outgoing.kind) || isSpared) return undefined;
    const text = withTagValues(outgoing);
    if (text === "") return undefined;
    const { config, usage } = this.#host;
    const { filters, steps } = set.match(text);
    if (steps > 0) session.throttle.charge(steps / MATCH_STEPS_PER_STEP, config);
    if (filters?.length === 0) return undefined;
    const sender = session.withOwnHosts(user);
    // A text that can't be read is held back, or padding would get anything past the filters.
    const filter = harshest((filters ?? set.filters).filter((it) => applies(it, sender, outgoing)));
    if (!filter) return undefined;
    if (filters) this.#act(filter, session, user, { ...outgoing, text });
    if (filter.action === "notify") return undefined;
    usage.countRefusal("filter");
    return filters ? filter.reason : TOO_COSTLY;
  }

  #act(filter: Filter, session: Session, user: User, outgoing: OutgoingText): void {
    const { kind, text, target, speech } = outgoing;
    const { clock, live } = this.#host;
    const { name, action, reason, banSeconds } = filter;
    this.hits.set(name, (this.hits.get(name) ?? 0) + 1);
    // A filter is no way for operators to read private messages.
    const what = kind === "private"
      ? "private message"
      : `${kind} text${target ? ` for ${target}` : ""}: ${visible(text)}`;
    this.#alerts.raise(`Filter ${name} (${action}) matched ${user.nick}'s ${what}`);
    // Otherwise anyone on the other network could have the bridge removed.
    if (speech?.relayedName) return;
    if (action === "ban") {
      const mask = `*!*@${addressBlock(session.address)}`;
      const expires = banSeconds === 0 ? undefined : clock.now() + banSeconds * 1000;
      // A ban reaches as far as its filter does.
      const scope = filter.setter === undefined ? "K" : "G";
      live.commit({ kind: "ban", by: THIS_SERVER, ban: { scope, mask, reason, expires } });
    }
    const isEnded = action === "kill" || action === "ban";
    if (isEnded && !session.closed && !session.registration) {
      removeUser(this.#host, user, `Filtered: ${reason}`, action === "ban" ? "banned" : "killed");
    }
  }

  #follow(rule: NetworkRule): void {
    if (!rule.name.startsWith(RULE_PREFIX)) return;
    const name = rule.name.slice(RULE_PREFIX.length);
    this.#set = undefined;
    this.#added.delete(name);
    this.hits.delete(name);
    if (rule.words.length === 0) return;
    const filter = readFilter(name, rule.words);
    // Both sides of a split may have added all that they can.
    if (filter instanceof Failure || !this.hasRoomFor(filter, 2)) {
      this.#host.log.info(`Ignored the filter ${name}, which is invalid or one too many`);
    } else this.#added.set(name, filter);
  }
}

/** A text with what its client tags may show, such as a reaction, each on a line of its own. */
function withTagValues({ text, speech }: OutgoingText): ByteString {
  if (!speech?.clientTags) return text;
  const values = [...speech.clientTags].flatMap(([name, value]) =>
    UNSHOWN_TAG.test(name) ? [] : value
  );
  return [text, ...values].filter((it) => it !== "").join("\n");
}

/** A text on one line and without its colours, for an alert. */
function visible(text: ByteString): ByteString {
  return fromText(visibleText(text).replaceAll("\n", " "));
}
