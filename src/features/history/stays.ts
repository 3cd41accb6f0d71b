import type { FeatureHost } from "../../commands/feature.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { compareStamps, type Stamp } from "../../protocol/stamp.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import { type Channel, HISTORY_POLICY, historyPolicy } from "../../state/channel.ts";
import { channelsOf, isLocal } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Membership, Memberships } from "../../store/memberships.ts";

/** A local member's time in a channel. */
interface Stay {
  readonly joined: Stamp;
  /** What is stored of it, while the member is logged in. */
  readonly stored: Membership | undefined;
}

/**
 * Since when each local member is in each channel. The stays of accounts are stored, so that they
 * can read later what was said in their presence. A guest's is noted only under `since-join`.
 */
export class Stays {
  readonly #host: Pick<FeatureHost, "live" | "sessions">;
  readonly #store: Memberships;
  readonly #byUser = new Map<UserId, Map<Folded, Stay>>();
  /** The accounts of the users who were restored at the start, and when each channel was. */
  readonly #restoredUsers = new Map<UserId, Membership["account"]>();
  readonly #restoredChannels = new Map<Folded, Omit<Membership, "account">>();
  readonly #endOfLastRun: Stamp | undefined;
  #isConfirming = false;

  constructor(
    host: Pick<FeatureHost, "live" | "sessions">,
    store: Memberships,
    endOfLastRun: Stamp | undefined,
  ) {
    this.#host = host;
    this.#store = store;
    this.#endOfLastRun = endOfLastRun;
    store.closeInterrupted();
    const { live } = host;
    const now = live.stamp();
    for (const user of live.network().users.values()) {
      for (const channel of channelsOf(live.network(), user)) this.#begin(user, channel, now);
    }
  }

  /** When a member joined. For a guest it may be the later time at which `since-join` was set. */
  joined(user: User, channel: Channel): Stamp | undefined {
    return this.#byUser.get(user.id)?.get(channel.key)?.joined;
  }

  follow(change: Change): void {
    const { stamp } = change;
    switch (change.kind) {
      case "joined":
        this.#join(change);
        break;
      case "parted":
      case "kicked":
        this.#end(change.user, change.channel.key, stamp, true);
        break;
      case "quit":
        for (const key of change.user.channels) this.#end(change.user, key, stamp, false);
        this.#byUser.delete(change.user.id);
        this.#restoredUsers.delete(change.user.id);
        break;
      case "profile":
        if (change.before.accountId === change.user.accountId) return;
        for (const channel of channelsOf(this.#host.live.network(), change.user)) {
          this.#beginAnew(change.user, channel, stamp);
        }
        this.#restoredUsers.delete(change.user.id);
        break;
      case "reincarnated":
        this.#reincarnate(change);
        break;
      case "channelUpdated":
        if (!change.settings.some(({ name }) => name === HISTORY_POLICY)) return;
        for (const user of this.#membersOf(change.channel)) {
          if (!this.joined(user, change.channel)) this.#beginAnew(user, change.channel, stamp);
        }
    }
    this.#confirmSoon();
  }

  #join({ user, channel, stamp, by }: ChangeOf<"joined">): void {
    // A restored member reads all of such a channel for as long as they are in it. So their stay is
    // stored only when it ends, which spares each start a write for every membership.
    const isRestored = by?.id === THIS_SERVER && user.accountId !== undefined;
    if (isRestored && historyPolicy(channel) !== "since-join") {
      const { key, incarnation } = channel;
      this.#restoredUsers.set(user.id, user.accountId);
      this.#restoredChannels.set(key, { channel: key, incarnation, joined: stamp });
      return;
    }
    const stored = this.#begin(user, channel, stamp);
    if (!stored || historyPolicy(channel) !== "since-join") return;
    // Whoever came in by an operator's override has no claim to what was said meanwhile.
    const isLimited = this.#host.sessions.byUser.get(user.id)?.historyStart(channel.key);
    if (!isLimited) this.#store.bridge(stored);
  }

  #reincarnate({ before, channel, lost, stamp }: ChangeOf<"reincarnated">): void {
    // The members of a channel that has lost were not present in the one that has won.
    if (lost) {
      for (const user of this.#membersOf(channel)) this.#beginAnew(user, channel, stamp);
    } else {
      const restored = this.#restoredChannels.get(channel.key);
      const { key, incarnation } = channel;
      if (restored) this.#restoredChannels.set(key, { ...restored, incarnation });
      this.#store.move(
        { channel: before.key, incarnation: before.incarnation },
        channel.incarnation,
      );
    }
  }

  #begin(user: User, channel: Channel, now: Stamp, joined = now): Membership | undefined {
    const { id, accountId: account } = user;
    if (!isLocal(user)) return undefined;
    if (account === undefined && historyPolicy(channel) !== "since-join") return undefined;
    const stored = account === undefined
      ? undefined
      : { account, channel: channel.key, incarnation: channel.incarnation, joined: now };
    if (stored) this.#store.begin(stored);
    this.#byUser.set(id, (this.#byUser.get(id) ?? new Map()).set(channel.key, { joined, stored }));
    return stored;
  }

  /** Stores a new stay for a member who has not left, but whose account or channel is another. */
  #beginAnew(user: User, channel: Channel, now: Stamp): void {
    const joined = this.joined(user, channel);
    this.#end(user, channel.key, now, true);
    this.#begin(user, channel, now, joined);
  }

  #end({ id }: User, key: Folded, stamp: Stamp, forGood: boolean): void {
    const stays = this.#byUser.get(id);
    const stored = stays?.has(key) ? stays.get(key)!.stored : this.#storeRestored(id, key);
    stays?.delete(key);
    if (!stored) return;
    // A KICK may come from a server whose clock is ahead.
    const now = this.#host.live.stamp();
    this.#store.end(stored, compareStamps(stamp, now) < 0 ? stamp : now, forGood);
  }

  #storeRestored(id: UserId, key: Folded): Membership | undefined {
    const [account, since] = [this.#restoredUsers.get(id), this.#restoredChannels.get(key)];
    if (account === undefined || !since) return undefined;
    const stored = { account, ...since };
    // They may have been restored many times since their stay was last stored.
    if (this.#endOfLastRun) this.#store.bridge({ ...stored, joined: this.#endOfLastRun });
    this.#store.begin(stored);
    return stored;
  }

  #membersOf({ members }: Channel): User[] {
    const { users } = this.#host.live.network();
    return members.keySeq().toArray().flatMap((id) => users.get(id) ?? []);
  }

  /** Tells the store that its stays are complete up to now. Many changes in a row cost one call. */
  #confirmSoon(): void {
    if (this.#isConfirming || this.#byUser.size + this.#restoredUsers.size === 0) return;
    this.#isConfirming = true;
    queueMicrotask(() => {
      this.#isConfirming = false;
      this.#store.confirm(this.#host.live.stamp());
    });
  }
}
