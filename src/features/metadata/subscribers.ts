import type { FeatureHost } from "../../commands/feature.ts";
import type { Client } from "../../delivery/client.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { readsProfiles } from "../../protocol/capabilities.ts";
import { sameName } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import {
  changedProfileKeys,
  NO_PROFILE_KEYS,
  type ProfileEntry,
} from "../../protocol/profile_keys.ts";
import { isSilenced } from "../../rules/channel_lists.ts";
import type { Session } from "../../sessions/session.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { Origin } from "../../state/live_network.ts";
import { channelsOf } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { Wording } from "./replies.ts";
import { channelTarget, SETTING_PREFIX, type Target, userTarget } from "./targets.ts";

/** Past any of these, a client is told to fetch values with SYNC, which goes at its own pace. */
export const UNASKED = { members: 200, lines: 50, queuedBytes: 16 * 1024 } as const;

/** The keys that each session has subscribed to, and the notifications that follow from them. */
export class Subscribers {
  readonly #keys = new WeakMap<Client, Set<ByteString>>();

  constructor(private readonly host: FeatureHost) {}

  /** A session's subscriptions, to read or to change. */
  of(session: Session): Set<ByteString> {
    if (!this.#keys.has(session)) this.#keys.set(session, new Set());
    return this.#keys.get(session)!;
  }

  /** Whether a client is to be told of any key. */
  listens(client: Client): client is Session {
    return Boolean(this.#keys.get(client)?.size) && readsProfiles(client.capabilities);
  }

  /** Tells the subscribers what a change means for them. */
  follow(change: Change, { session }: Origin): void {
    switch (change.kind) {
      case "profile": {
        const { before, user } = change;
        const entries = changedProfileKeys(before.profileKeys, user.profileKeys);
        if (entries.length > 0) this.#notify(this.#audience(user), user.nick, entries, session);
        return;
      }
      case "renamed": {
        const { before, user: { nick, profileKeys } } = change;
        if (profileKeys.size === 0 || sameName(before.nick, nick)) return;
        return this.#notify(this.host.delivery.monitors.watchersOf(nick), nick, [...profileKeys]);
      }
      case "joined":
        return this.#followJoin(change);
      case "channelUpdated":
        if (!change.settings.some(({ name }) => name.startsWith(SETTING_PREFIX))) return;
        return this.#followChannel(change, session);
      case "reincarnated":
        return this.#followChannel(change, undefined);
    }
  }

  /** The subscribed keys of a target and, for a member, of a channel's members. It counts steps. */
  *values(session: Session, target: Target): Generator<Message | number> {
    const network = this.host.live.network();
    const wording = new Wording(session, network);
    const wanted = this.of(session);
    const linesOf = ({ name, keys }: Target): Message[] =>
      [...keys].filter(([key]) => wanted.has(key)).map((it) => wording.notification(name, it));
    yield* linesOf(target);
    const { channel } = target;
    if (!channel?.members.has(session.userId!)) return;
    for (const id of channel.members.keys()) {
      const member = network.users.get(id);
      if (member && showsKeys(member, channel)) yield* linesOf(userTarget(member));
      yield 1;
    }
  }

  /** Sends a target's values to a session that has just begun to hear of it. */
  introduce(session: Session, target: Target): void {
    if (!this.listens(session)) return;
    const wording = new Wording(session, this.host.live.network());
    const isCheap = (target.channel?.members.size ?? 0) <= UNASKED.members &&
      session.queue.size <= UNASKED.queuedBytes;
    const lines = isCheap &&
      this.values(session, target).filter((it) => typeof it !== "number")
        .take(UNASKED.lines + 1).toArray();
    if (!lines || lines.length > UNASKED.lines) return session.send(wording.syncLater(target.name));
    if (lines.length === 0) return;
    for (const line of wording.batch(lines, "metadata", target.name)) session.send(line);
  }

  #followJoin({ user, channel }: ChangeOf<"joined">): void {
    const { delivery, sessions } = this.host;
    for (const session of sessions.of(user.id)) {
      if (!this.listens(session)) continue;
      session.inTurn(() => this.introduce(session, channelTarget(channel)));
    }
    if (!showsKeys(user, channel)) return;
    const others = delivery.hearing(channel).filter(({ userId }) => userId !== user.id);
    this.#notify(others, user.nick, [...user.profileKeys]);
  }

  #followChannel(
    { before, channel }: ChangeOf<"channelUpdated" | "reincarnated">,
    actor: Origin["session"],
  ): void {
    const earlier = before ? channelTarget(before).keys : NO_PROFILE_KEYS;
    const entries = changedProfileKeys(earlier, channelTarget(channel).keys);
    if (entries.length === 0) return;
    this.#notify(this.host.delivery.hearing(channel), channel.name, entries, actor);
  }

  /** The user's own sessions, those who monitor them, and the channels in which they may speak. */
  #audience(user: User): Set<Client> {
    const { delivery, live, sessions } = this.host;
    const clients = new Set([...sessions.of(user.id), ...delivery.monitors.watchersOf(user.nick)]);
    for (const channel of channelsOf(live.network(), user)) {
      if (isSilenced(channel, user)) continue;
      for (const client of delivery.hearing(channel)) clients.add(client);
    }
    return clients;
  }

  #notify(
    clients: Iterable<Client>,
    target: ByteString,
    entries: readonly ProfileEntry[],
    actor?: Origin["session"],
  ): void {
    const { delivery, live } = this.host;
    for (const client of clients) {
      delivery.recipients++;
      if (client === actor || !this.listens(client)) continue;
      const wording = new Wording(client, live.network());
      for (const entry of entries) {
        if (!this.of(client).has(entry[0])) continue;
        delivery.recipients++;
        client.inTurn(() => client.send(wording.notification(target, entry)));
      }
    }
  }
}

/** Whether a member has keys for a channel to see. One who is banned or muted there has none. */
function showsKeys(member: User, channel: Channel): boolean {
  return member.profileKeys.size > 0 && !isSilenced(channel, member);
}
