import type { Context, EarlyContext, QueryContext } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { readsProfiles } from "../../protocol/capabilities.ts";
import type { Failure } from "../../protocol/failure.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import type { Session } from "../../sessions/session.ts";
import type { Change } from "../../state/change.ts";
import type { Origin } from "../../state/live_network.ts";
import { channelsOf } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { Editor } from "./editor.ts";
import { followLogin } from "./own_keys.ts";
import { followRemovalOrder } from "./removal_orders.ts";
import { REFUSALS, whoisKeyValue, Wording } from "./replies.ts";
import { SUBCOMMANDS } from "./subcommands.ts";
import { Subscribers } from "./subscribers.ts";
import { channelTarget, findTarget, userTarget } from "./targets.ts";

/** Starts the feature. */
export function start(host: FeatureHost): Profiles {
  return new Profiles(host);
}

/** The hooks of the feature, and its command. */
export class Profiles implements RunningFeature {
  readonly #editor: Editor;
  readonly #subscribers: Subscribers;

  constructor(private readonly host: FeatureHost) {
    this.#editor = new Editor(host);
    this.#subscribers = new Subscribers(host);
  }

  /** Runs METADATA. */
  async run(
    context: EarlyContext,
    target: ByteString,
    subcommand: ByteString,
    params: readonly ByteString[],
  ): Promise<void> {
    const failure = await this.#dispatch(context, target, subcommand, params);
    if (failure && !context.session.closed) fail(context, "METADATA", failure);
  }

  onChange(change: Change, origin: Origin): void {
    this.#subscribers.follow(change, origin);
    followLogin(this.host, change);
    if (change.kind !== "encapsulated") return;
    followRemovalOrder(this.host, change).catch((error) => this.host.reportFault(error));
  }

  /** Sets what the client has asked for while connecting, and then tells it all its own keys. */
  async beforeMotd(context: Context): Promise<void> {
    const { network, session, send } = context;
    for (const [key, value] of this.#editor.takeEarly(session)) {
      const user = session.userIn(network());
      if (!user || session.closed) return;
      await this.#setEarly({ ...context, user }, key, value);
    }
    const user = session.userIn(network());
    if (!user || session.closed || !readsProfiles(session.capabilities)) return;
    const wording = Wording.of(context);
    const lines = Array.from(user.profileKeys, (entry) => wording.notification(user.nick, entry));
    send(...wording.batch(lines, "metadata", user.nick));
  }

  onAttach({ network, session, user }: Context): void {
    if (!this.#subscribers.listens(session)) return;
    for (const channel of channelsOf(network(), session.userIn(network()) ?? user)) {
      this.#subscribers.introduce(session, channelTarget(channel));
    }
  }

  onMonitor(session: Session, user: User): void {
    if (user.profileKeys.size > 0) this.#subscribers.introduce(session, userTarget(user));
  }

  whoisReplies({ capabilities }: QueryContext, { nick, profileKeys }: User): Numeric[] {
    if (!readsProfiles(capabilities)) return [];
    return Array.from(profileKeys, ([key, value]) => whoisKeyValue(nick, key, value));
  }

  async #setEarly(context: Context, key: ByteString, value: ByteString): Promise<void> {
    const target = userTarget(context.user);
    if (target.keys.get(key) === value) return;
    const failure = this.#editor.refuseRate(context, target, key) ??
      this.#editor.refuseValue(context, target, key, value) ??
      await this.#editor.change(context, target, [[key, value]]);
    if (failure && !context.session.closed) fail(context, "METADATA", failure);
  }

  #dispatch(
    context: EarlyContext,
    name: ByteString,
    verb: ByteString,
    params: readonly ByteString[],
  ): Failure | void | Promise<Failure | void> {
    const subcommand = SUBCOMMANDS.get(upperCase(verb));
    if (!subcommand) return REFUSALS.subcommand(verb);
    const { min, max } = subcommand;
    if (params.length < min || params.length > max) return REFUSALS.params(verb);
    // A client that is connecting learns nothing of others.
    const target = context.user
      ? findTarget(context as Context, name)
      : name === "*" && this.#editor.earlyTarget(context.session);
    if (!target) return REFUSALS.target(name);
    const [editor, subscribers] = [this.#editor, this.#subscribers];
    const wording = Wording.of(context);
    return subcommand.run({ context, target, params, wording, editor, subscribers });
  }
}
