import type { Context, EarlyContext } from "../../commands/context.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { askWithBothHosts } from "../../commands/own_hosts.ts";
import { mayShow } from "../../commands/screening.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { MINUTE_MS } from "../../protocol/duration.ts";
import type { Failure } from "../../protocol/failure.ts";
import {
  NO_PROFILE_KEYS,
  PROFILE_LIMITS,
  type ProfileEntry,
  type ProfileKeys,
} from "../../protocol/profile_keys.ts";
import { silencingChannel } from "../../rules/channel_lists.ts";
import type { Session } from "../../sessions/session.ts";
import { isLocal } from "../../state/network.ts";
import { changeKeys, withEntries } from "./own_keys.ts";
import { removalOrder } from "./removal_orders.ts";
import { REFUSALS } from "./replies.ts";
import { keysAmong, SETTING_PREFIX, type Target } from "./targets.ts";

const MS_PER_CHANGE = MINUTE_MS / PROFILE_LIMITS.changesPerMinute;

/** Changes keys for a client that has the right to, within the limits and the filters. */
export class Editor {
  /** What clients have set while connecting. */
  readonly #early = new WeakMap<Session, ProfileKeys>();
  /**
   * For each local user, or each session that is still connecting: the time by which all its
   * changes so far are within the rate.
   */
  readonly #withinRateAt = new WeakMap<object, number>();

  constructor(private readonly host: FeatureHost) {}

  /** A client that is connecting, as a target. */
  earlyTarget(session: Session): Target {
    return { name: "*", keys: this.#early.get(session) ?? NO_PROFILE_KEYS };
  }

  /** Takes what a client has set while connecting, which no filter has seen yet. */
  takeEarly(session: Session): ProfileKeys {
    const { keys } = this.earlyTarget(session);
    this.#early.delete(session);
    return keys;
  }

  /** Counts one change, or refuses it if the client has made too many. */
  refuseRate(
    { session, user }: EarlyContext,
    target: Target,
    key: ByteString,
  ): Failure | undefined {
    const payer = (user && this.host.sessions.byUser.get(user.id)) ?? session;
    const now = this.host.clock.now();
    const withinRateAt = Math.max(now, this.#withinRateAt.get(payer) ?? 0) + MS_PER_CHANGE;
    const waitMs = withinRateAt - now - MINUTE_MS;
    if (waitMs > 0) return REFUSALS.rate(target.name, key, Math.ceil(waitMs / 1000));
    this.#withinRateAt.set(payer, withinRateAt);
    return undefined;
  }

  /** Judges a new value. A filter that refuses it also says so in its own words. */
  refuseValue(
    context: EarlyContext,
    { name, keys, channel }: Target,
    key: ByteString,
    text: ByteString,
  ): Failure | undefined {
    const { network, session, user } = context;
    // Another user of the same account may have stored further keys.
    const login = user && !channel ? this.host.sessions.accountOf(user.id) : undefined;
    const isFull = (held: ProfileKeys) => !held.has(key) && held.size >= PROFILE_LIMITS.keys;
    if (isFull(keys) || (login && isFull(keysAmong(login.settings)))) return REFUSALS.full(name);
    if (!user) return undefined;
    const silencing = !channel &&
      askWithBothHosts({ session, user }, (it) => silencingChannel(network(), it));
    if (silencing) {
      return REFUSALS.permission(name, key, `You are banned or muted in ${silencing.name}`);
    }
    const outgoing = { kind: "profile", text, target: channel?.name, channel } as const;
    return mayShow(context as Context, outgoing)
      ? undefined
      : REFUSALS.permission(name, key, "That text is not allowed here");
  }

  /** Makes the changes. For a user of another server, it asks that server to remove the keys. */
  async change(
    { commit, session, user }: EarlyContext,
    { channel, keys, user: owner }: Target,
    entries: readonly ProfileEntry[],
  ): Promise<Failure | undefined> {
    if (!user) return void this.#early.set(session, withEntries(keys, entries));
    if (channel) {
      for (const [key, value] of entries) {
        const name = SETTING_PREFIX + key;
        commit({ kind: "channelSetting", by: user.id, channel: channel.key, name, value });
      }
      return undefined;
    }
    if (isLocal(owner!)) {
      return await changeKeys(this.host, owner!.id, entries, commit) ? undefined : REFUSALS.store();
    }
    for (const [key] of entries) commit(removalOrder(user, owner!, key));
    return undefined;
  }
}
