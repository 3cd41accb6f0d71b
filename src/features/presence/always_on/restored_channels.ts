// While this server was down, its always-on users were in no channel, so nobody could kick them.
// What a channel has done meanwhile to keep them out must count when they come back.

import type { Folded } from "../../../protocol/fold_case.ts";
import { CHANNEL_MODE } from "../../../protocol/modes.ts";
import { compareStamps, type Stamp } from "../../../protocol/stamp.ts";
import { isBanned, isListed } from "../../../rules/channel_lists.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import type { Change } from "../../../state/change.ts";
import type { Channel } from "../../../state/channel.ts";
import type { Timer } from "../../../state/clock.ts";
import type { Origin } from "../../../state/live_network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import type { User } from "../../../state/user.ts";
import type { JoinStamps } from "../join_stamps.ts";

/**
 * For how long after the first link a server's change to a channel is taken to have been made while
 * this server was down.
 */
const FIRST_BURST_MS = 60_000;

/** A ban and its exception may come in separate lines, so the check waits for the rest. */
const SETTLE_MS = 250;

const REASON = "The channel has changed while this server was down";

type Barriers = Pick<Channel, "incarnation" | "lists" | "modes" | "password">;

/**
 * Whether a user who was a member of the stored channel may be in the present one. If both are the
 * same channel, only new barriers count: a ban that matched them while they were a member doesn't
 * keep them out.
 */
export function mayReturn(saved: Barriers, present: Barriers, user: User): boolean {
  const before = saved.incarnation === present.incarnation ? barriersTo(user, saved) : [];
  const hasKey = present.password === undefined || present.password === saved.password;
  return hasKey && barriersTo(user, present).every((mode) => before.includes(mode));
}

/** The modes that would refuse a user's JOIN, apart from the key. */
function barriersTo(user: User, channel: Barriers): string[] {
  const { ban, inviteException, inviteOnly, operatorsOnly, secureOnly } = CHANNEL_MODE;
  const isInvited = isListed(channel.lists[inviteException], user);
  const refusing = [!isInvited && inviteOnly, !user.secure && secureOnly, operatorsOnly];
  const barriers = refusing.filter((mode) => mode !== false).filter((mode) =>
    channel.modes.includes(mode)
  );
  return !isInvited && isBanned(channel, user) ? [...barriers, ban] : barriers;
}

/** Removes restored members from the channels that the network turns out to have closed to them. */
export class RestoredChannels {
  readonly #host: SessionHost;
  readonly #joins: JoinStamps;
  readonly #restoredAt: Stamp;
  /** As they were stored. Empty once the first burst is over. */
  #channels: ReadonlyMap<Folded, Barriers>;
  readonly #changed = new Set<Folded>();
  #settling: Timer | undefined;
  #burst: Timer | undefined;

  constructor(host: SessionHost, joins: JoinStamps, channels: ReadonlyMap<Folded, Barriers>) {
    this.#host = host;
    this.#joins = joins;
    this.#restoredAt = host.live.stamp();
    this.#channels = host.config.servers.length > 0 ? channels : new Map();
  }

  follow(change: Change, { via }: Origin): void {
    if (this.#channels.size === 0) return;
    const { clock } = this.#host;
    if (change.kind === "serverAdded") {
      this.#burst ??= clock.after(FIRST_BURST_MS, () => this.#channels = new Map());
    }
    const isNews = change.kind === "channelUpdated" && via !== undefined &&
      change.by.kind === "server" && change.settings.length > 0;
    if (!isNews || !this.#channels.has(change.channel.key)) return;
    this.#changed.add(change.channel.key);
    this.#settling ??= clock.after(SETTLE_MS, () => this.#checkChanged());
  }

  stop(): void {
    this.#settling?.cancel();
    this.#burst?.cancel();
  }

  #checkChanged(): void {
    this.#settling = undefined;
    for (const key of this.#changed) this.#check(key);
    this.#changed.clear();
  }

  #check(key: Folded): void {
    const { live, sessions } = this.#host;
    const { channels, users } = live.network();
    const [saved, present] = [this.#channels.get(key), channels.get(key)];
    if (!saved || !present) return;
    for (const id of present.members.keys()) {
      const joined = this.#joins.of(id, key);
      const isRestored = sessions.byUser.get(id)?.staysOnline &&
        (!joined || compareStamps(joined, this.#restoredAt) < 0);
      if (!isRestored || mayReturn(saved, present, users.get(id)!)) continue;
      live.commit({ kind: "kick", by: THIS_SERVER, user: id, channel: key, reason: REASON });
    }
  }
}
