import type { FeatureHost } from "../../commands/feature.ts";
import { routesOf } from "../../link/routes.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { ChangeOf } from "../../state/change.ts";
import { type ActorId, nameOf, type Network, serverOf } from "../../state/network.ts";
import { isOutdated } from "../../state/removal.ts";
import { type Server, THIS_SERVER } from "../../state/server.ts";
import { isOperator } from "../../state/user.ts";
import { isVersion, NO_VERSION, overriding } from "../../state/version.ts";
import type { NetworkRule } from "../../store/network_rules.ts";

/** `ENCAP <server> RULE <name> <version> [<word>...]`. Without words, the rule has been removed. */
const SUBCOMMAND = "RULE";

/** What a line leaves for a rule's words, beside the longest names of servers, rule and version. */
export const MAX_RULE_BYTES = 240;

/** How many rules are kept, with the markers of removed ones. The oldest marker gives way. */
export const MAX_RULES = 2000;

const RULE_NAME = /^[a-z]+(?:\/[\w.-]{1,24})?$/;

type RulesHost = Pick<FeatureHost, "clock" | "config" | "live" | "log" | "store">;

/**
 * Whether an ENCAP line is this subcommand, is meant for this server, and comes from another
 * server, or from one of its services or IRC operators.
 */
export function isOrderFromPeer(
  network: Network,
  { by, destination, subcommand }: ChangeOf<"encapsulated">,
  wanted: string,
): boolean {
  if (upperCase(subcommand) !== wanted || serverOf(network, by).id === THIS_SERVER) return false;
  const hasAuthority = by.kind === "server" || by.service || isOperator(by);
  return hasAuthority && routesOf(network, destination).has(THIS_SERVER);
}

/**
 * What operators have set for the whole network, by name. The later version of a rule wins, and a
 * removal leaves a marker, so servers agree in whatever order they hear of them, also after a split.
 */
export class SharedRules {
  /** Each hears of every rule that is set or removed. */
  readonly listeners = new Set<(rule: NetworkRule) => void>();
  readonly #host: RulesHost;
  readonly #byName: Map<ByteString, NetworkRule>;
  #lastWarnedOf: ActorId | undefined;

  constructor(host: RulesHost, stored: readonly NetworkRule[]) {
    this.#host = host;
    this.#byName = new Map(stored.map((rule) => [rule.name, rule]));
  }

  /** The rules, with the markers of removed ones. */
  all(): Iterable<NetworkRule> {
    return this.#byName.values();
  }

  /** Sets a rule here and on the other servers. Without words, it removes the rule. */
  set(name: ByteString, words: readonly ByteString[]): void {
    const version = overriding(this.#byName.get(name)?.version, this.#host.live.version());
    const rule = { name, version, words };
    this.#put(rule);
    this.#send("*", rule);
  }

  /** Sends all the rules to a server that has just appeared. It does the same for this one. */
  tell({ name }: Server): void {
    // Not at once: the link to the server is ready only after the change that has added it.
    queueMicrotask(() => {
      this.#forgetOldMarkers();
      for (const rule of this.#byName.values()) this.#send(name, rule);
    });
  }

  /**
   * Takes a rule from another server, if the line holds one and it is news. `warn` tells the
   * network's operators of a rule that doesn't hold here.
   */
  receive(line: ChangeOf<"encapsulated">, warn: (text: ByteString) => void): void {
    const { config, live, log } = this.#host;
    if (!isOrderFromPeer(live.network(), line, SUBCOMMAND)) return;
    const sender = toText(nameOf(line.by));
    const [name = "", version = "", ...words] = line.params;
    const known = this.#byName.get(name);
    const isValid = RULE_NAME.test(name) && name.length <= 32 && version !== NO_VERSION &&
      isVersion(version) && fitsRule(words);
    if (!isValid || !(known || this.#makeRoom())) {
      return log.info(`Ignored an invalid or surplus RULE from "${sender}"`);
    }
    const isNews = !known || known.version < version;
    // A filter can ban, so a rule is taken from a link only where a G-line would be.
    if (!config.options.allowRemoteOper) {
      const changesSomething = isNews && (words.length > 0 || (known?.words.length ?? 0) > 0);
      return changesSomething ? this.#warnOfIgnored(line, name, warn) : undefined;
    }
    live.observe(version);
    if (!isNews) return;
    log.info(toText(`${nameOf(line.by)} ${words.length ? "set" : "removed"} the rule "${name}"`));
    this.#put({ name, version, words });
  }

  /** Warns of each rule that an operator sets, but only once of all that a server sends on linking. */
  #warnOfIgnored(
    { by, destination }: ChangeOf<"encapsulated">,
    name: ByteString,
    warn: (text: ByteString) => void,
  ): void {
    const isOnLinking = destination !== "*";
    if (isOnLinking && this.#lastWarnedOf === by.id) return;
    if (isOnLinking) this.#lastWarnedOf = by.id;
    const what = isOnLinking ? "the filters and lockdown" : `the change to "${name}"`;
    warn(`Ignored ${what} from ${nameOf(by)}, as AllowRemoteOper is off on this server`);
  }

  #put(rule: NetworkRule): void {
    if (!this.#byName.has(rule.name)) this.#makeRoom();
    this.#byName.set(rule.name, rule);
    this.#host.store?.networkRules.save(rule);
    for (const listener of this.listeners) listener(rule);
  }

  #send(destination: ByteString, { name, version, words }: NetworkRule): void {
    const line = { destination, subcommand: SUBCOMMAND, params: [name, version, ...words] };
    this.#host.live.commit({ kind: "encap", by: THIS_SERVER, ...line });
  }

  /** Whether one more rule fits, if need be in the place of the oldest marker. */
  #makeRoom(): boolean {
    if (this.#byName.size < MAX_RULES) return true;
    const [oldest] = this.#markers().sort((one, other) => one.version < other.version ? -1 : 1);
    if (oldest) this.#forget(oldest);
    return oldest !== undefined;
  }

  #forgetOldMarkers(): void {
    const now = this.#host.clock.now();
    for (const marker of this.#markers()) if (isOutdated(marker, now)) this.#forget(marker);
  }

  #markers(): NetworkRule[] {
    return [...this.#byName.values()].filter(({ words }) => words.length === 0);
  }

  #forget({ name }: NetworkRule): void {
    this.#byName.delete(name);
    this.#host.store?.networkRules.remove(name);
  }
}

/** Whether a rule's words are short enough to travel whole. */
export function fitsRule(words: readonly ByteString[]): boolean {
  return words.join(" ").length <= MAX_RULE_BYTES;
}
