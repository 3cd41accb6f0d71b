import type { Result } from "../../commands/command.ts";
import type { Context, EarlyContext } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Failure } from "../../protocol/failure.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import type { OutgoingText } from "../../rules/outgoing_text.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import type { EntryRefusal } from "../../sessions/refuse.ts";
import type { Session } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { Change } from "../../state/change.ts";
import type { User } from "../../state/user.ts";
import { cantUseDatabase } from "../../store/store_error.ts";
import { Admission } from "./admission.ts";
import { Alerts } from "./alerts.ts";
import { BlockLists } from "./dnsbl/block_lists.ts";
import { runFilterCommand } from "./filters/filter_command.ts";
import { Filters } from "./filters/filters.ts";
import { Lockdown } from "./lockdown/lockdown.ts";
import { runLockdownCommand } from "./lockdown/lockdown_command.ts";
import { SharedRules } from "./shared_rules.ts";

/** What moderation uses of the daemon. */
type ModerationHost = SessionHost & Pick<FeatureHost, "store">;

/** Brings back the stored filters and the lockdown, before anyone connects. */
export async function start(host: ModerationHost): Promise<Moderation> {
  const stored = await host.store?.networkRules.list().catch(cantUseDatabase(host.config));
  return new Moderation(host, new SharedRules(host, stored ?? []));
}

/** Asks the admission rules, the lockdown, the block lists and the filters in turn. */
export class Moderation implements RunningFeature {
  readonly #host: ModerationHost;
  readonly #rules: SharedRules;
  readonly #alerts: Alerts;
  readonly #admission: Admission;
  readonly #blockLists: BlockLists;
  readonly #lockdown: Lockdown;
  readonly #filters: Filters;

  constructor(host: ModerationHost, rules: SharedRules) {
    this.#host = host;
    this.#rules = rules;
    this.#alerts = new Alerts(host);
    this.#admission = new Admission(host);
    this.#blockLists = new BlockLists(host, this.#alerts);
    this.#lockdown = new Lockdown(host, rules);
    this.#filters = new Filters(host, rules, this.#alerts);
  }

  onChange(change: Change): void {
    if (change.kind === "serverAdded") this.#rules.tell(change.server);
    else if (change.kind === "encapsulated") {
      this.#rules.receive(change, (warning) => this.#alerts.raise(warning));
      this.#alerts.receive(change);
    } else if (change.kind === "profile") {
      const { before, user } = change;
      if (before.account !== undefined && user.account === undefined) this.#followLogout(user);
    }
  }

  configure(): void {
    this.#blockLists.configure();
    this.#filters.configure();
  }

  refuseConnection(session: Session, gateway?: ByteString): EntryRefusal | undefined {
    return this.#admission.refuseConnection(session, gateway);
  }

  beforeEntry({ session }: EarlyContext): Promise<void> | undefined {
    return this.#blockLists.lookUp(session);
  }

  refuseEntry(context: EarlyContext, user: User): EntryRefusal | undefined {
    const { session } = context;
    return this.#admission.refuseGuest(session, user) ??
      this.#lockdown.refuseEntry(session, user) ??
      this.#blockLists.refuseEntry(session, user) ?? this.#filters.refuseEntry(session, user);
  }

  refuseText(context: Context, outgoing: OutgoingText): Numeric | undefined {
    return this.#lockdown.refuseText(context, outgoing) ??
      this.#filters.refuseText(context, outgoing);
  }

  refuseAccount({ session }: EarlyContext): Failure | undefined {
    return this.#lockdown.refuseAccount(session) ?? this.#admission.refuseAccount(session) ??
      this.#blockLists.refuseAccount(session);
  }

  runFilter(context: Context, params: readonly ByteString[]): Result {
    return runFilterCommand(context, this.#filters, params);
  }

  runLockdown(context: Context, params: readonly ByteString[]): Result {
    return runLockdownCommand(context, this.#lockdown, this.#alerts, params);
  }

  stop(): void {
    this.#blockLists.stop();
  }

  /**
   * Ends the sessions that couldn't connect as guests. Otherwise one account could bring in any
   * number of guests, whom its suspension wouldn't reach.
   */
  #followLogout(user: User): void {
    const hurdles = [this.#admission, this.#lockdown, this.#blockLists];
    for (const session of [...this.#host.sessions.of(user.id)]) {
      if (hurdles.some((it) => it.requiresLogin(session))) {
        disconnect(this.#host, session, "Logged out");
      }
    }
  }
}
