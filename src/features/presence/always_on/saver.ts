import type { ByteString } from "../../../protocol/bytes.ts";
import type { Folded } from "../../../protocol/fold_case.ts";
import { addToCount } from "../../../protocol/maps.ts";
import { USER_MODES } from "../../../protocol/modes.ts";
import type { LocalUser } from "../../../sessions/local_user.ts";
import type { Change, ChangeOf } from "../../../state/change.ts";
import { outlastsMembers } from "../../../state/channel.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { channelsOf } from "../../../state/network.ts";
import type { User } from "../../../state/user.ts";
import type { AlwaysOnUsers, SavedMembership, SavedUser } from "../../../store/always_on.ts";
import { SAVED_FIELDS } from "../../../store/channels.ts";
import type { JoinStamps } from "../join_stamps.ts";
import type { AlwaysOnUser } from "./policy.ts";
import type { Restored } from "./restore.ts";

/**
 * Writes the always-on users and their channels to the store as they change. What one turn of the
 * event loop changes is written once, and in one transaction.
 */
export class Saver {
  /** How many always-on users each channel has. */
  readonly #memberCounts = new Map<Folded, number>();
  readonly #changedUsers = new Set<ByteString>();
  readonly #changedChannels = new Set<Folded>();
  #isScheduled = false;

  constructor(
    private readonly live: LiveNetwork,
    private readonly store: AlwaysOnUsers,
    private readonly joins: JoinStamps,
    private readonly users: ReadonlyMap<ByteString, AlwaysOnUser>,
  ) {}

  /** Takes over from the restore, and writes only what that could not bring back as it was. */
  resume({ users, channels, altered }: Restored): void {
    const network = this.live.network();
    for (const { local } of users) {
      for (const key of network.users.get(local.id)?.channels ?? []) {
        addToCount(this.#memberCounts, key, 1);
      }
    }
    for (const account of altered) this.touch(account);
    for (const [key, saved] of channels) {
      const isAsSaved = this.#memberCounts.has(key) && !outlastsMembers(saved) &&
        network.channels.get(key)?.incarnation === saved.incarnation;
      if (!isAsSaved) this.#touchChannel(key);
    }
  }

  add(account: ByteString, user: User): void {
    for (const key of user.channels) this.#count(key, 1);
    this.touch(account);
  }

  remove(account: ByteString, user: User): void {
    for (const key of user.channels) this.#count(key, -1);
    this.touch(account);
  }

  /** Has an account's always-on user written anew, or removed if there is none. */
  touch(account: ByteString): void {
    this.#changedUsers.add(account);
    this.#schedule();
  }

  follow(change: Change): void {
    switch (change.kind) {
      case "joined":
      case "parted":
      case "kicked":
        if (!this.#touchIfAlwaysOn(change.user)) return;
        return this.#count(change.channel.key, change.kind === "joined" ? 1 : -1);
      case "renamed":
      case "userModes":
      case "profile":
        return void this.#touchIfAlwaysOn(change.user);
      case "channelUpdated":
      case "reincarnated":
        if (this.#memberCounts.has(change.channel.key)) this.#followChannel(change);
    }
  }

  /** What is stored of a user. An operator's modes belong to a connection, and are left out. */
  describe(user: User, local: LocalUser): SavedUser {
    const { id, nick, username, realname, realHost = user.host, address, secure } = user;
    const modes = [...user.modes].filter((mode) => USER_MODES.get(mode)?.setBy === "user").join("");
    const channels = channelsOf(this.live.network(), user).map(
      ({ key, members }): SavedMembership => {
        const [ranks, joined, start] = [
          members.get(id)!,
          this.joins.of(id, key),
          local.historyStart(key),
        ];
        return start
          ? [key, ranks, joined ?? null, start]
          : joined
          ? [key, ranks, joined]
          : [key, ranks];
      },
    );
    return { nick, username, realname, realHost, address, secure, modes, channels };
  }

  write(): void {
    this.#isScheduled = false;
    const network = this.live.network();
    for (const account of this.#changedUsers) {
      const known = this.users.get(account);
      const user = known && network.users.get(known.local.id);
      if (user) this.store.save(account, this.describe(user, known.local), known.seen);
      else this.store.remove(account);
    }
    for (const key of this.#changedChannels) {
      const channel = this.#memberCounts.has(key) ? network.channels.get(key) : undefined;
      if (channel) this.store.saveChannel(channel);
      else this.store.removeChannel(key);
    }
    this.#changedUsers.clear();
    this.#changedChannels.clear();
  }

  #followChannel(change: ChangeOf<"channelUpdated" | "reincarnated">): void {
    const { before, channel } = change;
    if (SAVED_FIELDS.some((field) => before?.[field] !== channel[field])) {
      this.#touchChannel(channel.key);
    }
    // A channel that has lost to an older one takes its members' ranks, and limits their history.
    const members = change.kind === "reincarnated"
      ? channel.members.keys()
      : change.ranks.map(({ user }) => user);
    for (const id of members) this.#touchIfAlwaysOn(this.live.network().users.get(id));
  }

  #touchIfAlwaysOn(user: User | undefined): boolean {
    const known = user?.accountId === undefined ? undefined : this.users.get(user.accountId);
    if (!known || known.local.id !== user!.id) return false;
    this.touch(known.account);
    return true;
  }

  #count(key: Folded, step: 1 | -1): void {
    const isFirst = !this.#memberCounts.has(key);
    const count = addToCount(this.#memberCounts, key, step);
    if (isFirst || count === 0) this.#touchChannel(key);
  }

  #touchChannel(key: Folded): void {
    this.#changedChannels.add(key);
    this.#schedule();
  }

  #schedule(): void {
    if (!this.#isScheduled) queueMicrotask(() => this.write());
    this.#isScheduled = true;
  }
}
