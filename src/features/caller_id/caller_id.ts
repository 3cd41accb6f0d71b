import { storeSettings } from "../../commands/accounts/recheck_logins.ts";
import type { Context } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as numerics from "../../protocol/numerics/moderation.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import type { Contact, OutgoingText } from "../../rules/outgoing_text.ts";
import type { Change } from "../../state/change.ts";
import { isLocal, thisServer } from "../../state/network.ts";
import { isOperator, shownHost, type User, type UserId } from "../../state/user.ts";
import type { Account } from "../../store/accounts.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import { accept, findParty } from "./accept.ts";
import { AcceptLists, keysOf } from "./accept_lists.ts";

/** A user with mode `g` is told of a refused caller at most once in this time. */
const INFORM_INTERVAL_MS = 60_000;

/** The account's setting that keeps mode `g` between logins. */
const SETTING = "callerid";

const hasCallerId = ({ modes }: User): boolean => modes.includes(USER_MODE.callerId);

/** The store logs its own failures, and what it didn't take still holds in memory. */
const ignoreStoreFailure = whenStoreFails(() => {});

export function start(host: FeatureHost): CallerId {
  return new CallerId(host);
}

/** Mode `g`. The recipient's own server enforces it, as only that server has the accept list. */
export class CallerId implements RunningFeature {
  readonly #host: FeatureHost;
  readonly #lists: AcceptLists;
  readonly #lastInformed = new Map<UserId, number>();

  constructor(host: FeatureHost) {
    this.#host = host;
    this.#lists = new AcceptLists(host);
  }

  accept(context: Context, names: ByteString): Promise<void> {
    return accept(this.#lists, context, names);
  }

  refuseContact({ sender, recipient, command }: Contact): Numeric[] | undefined {
    if (!hasCallerId(recipient) || sender.service || isOperator(sender)) return undefined;
    if (this.#lists.has(recipient, keysOf(sender))) return undefined;
    this.#host.usage.countRefusal("caller_id");
    // The recipient is not told of a TAGMSG, which clients send while their user types, nor of a
    // REDACT.
    const isCall = command !== "TAGMSG" && command !== "REDACT";
    const isInformed = isCall && this.#inform(recipient, sender);
    const refusal = numerics.hasCallerId(recipient.nick);
    return isInformed ? [refusal, numerics.recipientInformed(recipient.nick)] : [refusal];
  }

  refuseOffline({ user }: Context, account: Account): Numeric | undefined {
    if (!account.settings.has(SETTING) || isOperator(user)) return undefined;
    if (this.#lists.accountHas(account, keysOf(user))) return undefined;
    this.#host.usage.countRefusal("caller_id");
    return numerics.hasCallerId(account.name);
  }

  /**
   * Writing to someone accepts them, even if their own mode `g` refuses the message: two such users
   * could otherwise never begin. It never refuses.
   */
  refuseText(context: Context, { kind, target, speech }: OutgoingText): undefined {
    const { user } = context;
    if (kind !== "private" || !hasCallerId(user) || speech?.command === "TAGMSG") return undefined;
    const entry = findParty(context, target ?? "");
    if (!entry || this.#lists.has(user, [entry.key])) return undefined;
    if (this.#lists.isFull(user)) this.#lists.addPastLimit(user, entry);
    else this.#lists.add(user, entry).catch(ignoreStoreFailure);
    return undefined;
  }

  onWelcome({ user }: Context): void {
    this.#followLogin(user.id);
  }

  onChange(change: Change): void {
    if (change.kind === "quit") {
      this.#lists.forget(change.user);
      this.#lastInformed.delete(change.user.id);
    } else if (change.kind === "userModes") {
      if (hasCallerId(change.user) !== hasCallerId(change.before)) this.#save(change.user);
    } else if (change.kind === "profile" && change.user.accountId !== change.before.accountId) {
      // Waits for the end of the command that logs in.
      if (isLocal(change.user)) queueMicrotask(() => this.#followLogin(change.user.id));
    }
  }

  /** A user who logs in has the mode afterwards if either they or their account had it. */
  #followLogin(id: UserId): void {
    const { live, sessions } = this.#host;
    const user = live.network().users.get(id);
    const login = sessions.accountOf(id);
    if (!user || !login || hasCallerId(user) === login.settings.has(SETTING)) return;
    if (hasCallerId(user)) return this.#save(user);
    const changes = [{ add: true, mode: USER_MODE.callerId }];
    live.commit({ kind: "userModes", by: id, user: id, changes });
  }

  #save(user: User): void {
    const login = this.#host.sessions.accountOf(user.id);
    const value = hasCallerId(user) ? "on" : undefined;
    if (login) storeSettings(this.#host, login.id, [[SETTING, value]]).catch(ignoreStoreFailure);
  }

  /** Tells each session of the recipient who is calling, and says whether there was any. */
  #inform(recipient: User, sender: User): boolean {
    const { clock, live, sessions } = this.#host;
    const listeners = sessions.of(recipient.id);
    const since = clock.now() - (this.#lastInformed.get(recipient.id) ?? -Infinity);
    if (listeners.length === 0 || since < INFORM_INTERVAL_MS) return false;
    this.#lastInformed.set(recipient.id, clock.now());
    const call = numerics.callerWaiting(sender.nick, `${sender.username}@${shownHost(sender)}`);
    const message = addressed(thisServer(live.network()).name, recipient.nick, call);
    for (const session of listeners) session.write(message);
    return true;
  }
}
