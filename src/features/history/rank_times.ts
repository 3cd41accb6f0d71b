import type { Folded } from "../../protocol/fold_case.ts";
import { isRank, standing } from "../../protocol/ranks.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { channelsOf, findUser, isLocal } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";

/**
 * The time at which each local member gained each rank. A message to `@#channel` that is older than
 * a member's rank stays hidden from them.
 */
export class RankTimes {
  readonly #live: LiveNetwork;
  readonly #byUser = new Map<UserId, Map<Folded, Stamp[]>>();

  constructor(live: LiveNetwork) {
    this.#live = live;
    const now = live.stamp();
    for (const user of live.network().users.values()) {
      for (const channel of channelsOf(live.network(), user)) this.#update(user, channel, now);
    }
  }

  /** When the member reached each rank up to their own, starting with voice. */
  of(user: User, channel: Channel): readonly Stamp[] {
    return this.#byUser.get(user.id)?.get(channel.key) ?? [];
  }

  follow(change: Change): void {
    switch (change.kind) {
      case "joined":
      case "parted":
      case "kicked":
        return this.#update(change.user, change.channel, change.stamp);
      case "quit":
        return void this.#byUser.delete(change.user.id);
      case "channelModes":
        for (const { mode, param } of change.changes) {
          const member = isRank(mode) && findUser(this.#live.network(), param!);
          if (member) this.#update(member, change.channel, change.stamp);
        }
    }
  }

  #update(user: User, channel: Channel, now: Stamp): void {
    if (!isLocal(user)) return;
    const length = standing(channel.members.get(user.id));
    if (length === 0) return void this.#byUser.get(user.id)?.delete(channel.key);
    const earlier = this.of(user, channel);
    const stamps = Array.from({ length }, (_, index) => earlier[index] ?? now);
    this.#byUser.set(user.id, (this.#byUser.get(user.id) ?? new Map()).set(channel.key, stamps));
  }
}
