import type { Stamp } from "../../protocol/stamp.ts";
import { channelUpdate, type Outcome } from "../change.ts";
import { type Channel, createChannel, isOlder, keepsChannel, outlastsMembers } from "../channel.ts";
import type { EventOf } from "../event.ts";
import { type Actor, findActor, findChannel, type Network } from "../network.ts";
import { keeperRemoval } from "../removal.ts";
import { indexOfSetting, type RankSetting, type Setting, supersedes } from "../setting.ts";
import { NO_VERSION } from "../version.ts";
import { admit } from "./membership.ts";
import { changesOfMerge, type Merged, type VersionedChange } from "./merge_changes.ts";
import { putChannel, putMembers } from "./records.ts";
import { rankVersion, visibleChange, withRank, withSetting } from "./settings.ts";

type Merge = EventOf<"mergeChannel">;

/**
 * Merges what another server knows of a channel. Of two channels of one name the older wins, and
 * within one channel the later version of each setting does, so the order of merges doesn't matter.
 */
export function mergeChannel(network: Network, event: Merge, stamp: Stamp): Outcome | undefined {
  const by = findActor(network, event.by);
  if (!by) return;
  const before = findChannel(network, event.name);
  const isSame = before?.incarnation === event.incarnation;
  if (before && !isSame && !isOlder(event, before)) {
    // Only the members of a younger channel count, and they bring no ranks.
    const entrants = event.entrants.map(({ user }) => ({ user, ranks: "" }));
    return merge(network, by, before, before, { ...event, ...NOTHING_SET, entrants }, stamp);
  }
  return merge(network, by, before, isSame ? before : blank(network, event, before), event, stamp);
}

const NOTHING_SET = { settings: [], ranks: [], whole: false } as const;

/** The event's channel with nothing set yet. It takes over the members of the channel that lost. */
function blank(network: Network, event: Merge, loser: Channel | undefined): Channel {
  const { name, incarnation, created } = event;
  const empty = createChannel(name, "", { id: incarnation, time: created });
  const members = loser?.members.map(() => "") ?? empty.members;
  const channel = { ...empty, members, incomplete: !event.whole };
  const ended = network.removals.channel.get(incarnation);
  return ended ? withSetting(channel, keeperRemoval(ended)) : channel;
}

/** Merges a report into `start`, which is `before`, or a blank channel that is to take its place. */
function merge(
  network: Network,
  by: Actor,
  before: Channel | undefined,
  start: Channel,
  event: Merge,
  stamp: Stamp,
): Outcome | undefined {
  const { settled, settings, ranks, shown } = takeLater(network, start, event);
  const server = by.kind === "server" ? by : undefined;
  const { channel, users, joins } = admit(network, settled, event.entrants, server, stamp);
  const isAdopted = start !== before;
  if (isAdopted && users.length === 0 && !outlastsMembers(channel)) {
    // A channel that nothing keeps here, or that has ended here, takes no other one's place.
    if (channel.members.size === 0 || isStale(network, event, settled)) return;
  }
  if (channel === before) return;

  const merged = { by, before, settled, channel, isAdopted, settings, shown, joins };
  const changes = changesOfMerge(network, merged, stamp);
  const news = { settings, ranks, entrants: users, whole: event.whole && isAdopted };
  changes.push(channelUpdate(stamp, by, before, channel, news));
  return { network: putChannel(putMembers(network, users), channel), changes };
}

/** Takes each setting and rank of a report that is later than the channel's own, and lists them. */
function takeLater(
  network: Network,
  start: Channel,
  event: Merge,
): Pick<Merged, "settled" | "settings" | "shown"> & { ranks: RankSetting[] } {
  let settled = start;
  if (event.incarnation === start.incarnation) {
    // A channel that is restored for always-on users is dated from then, until its real age arrives.
    if (event.created < start.created) settled = { ...settled, created: event.created };
    if (event.whole && start.incomplete) settled = { ...settled, incomplete: false };
  }
  const settings: Setting[] = [];
  const shown: VersionedChange[] = [];
  for (const setting of event.settings) {
    const known = settled.settings[indexOfSetting(settled.settings, setting)];
    if (known && !supersedes(setting, known)) continue;
    const visible = visibleChange(settled, setting);
    if (visible) shown.push({ change: visible, version: setting.version });
    settled = withSetting(settled, setting);
    settings.push(setting);
  }
  const ranks: RankSetting[] = [];
  for (const setting of event.ranks) {
    const { user, rank, add, version } = setting;
    const held = settled.members.get(user);
    if (held === undefined || version <= (rankVersion(settled, setting) ?? NO_VERSION)) continue;
    const param = network.users.get(user)!.nick;
    if (held.includes(rank) !== add) shown.push({ change: { add, mode: rank, param }, version });
    settled = withRank(settled, setting);
    ranks.push(setting);
  }
  return { settled, settings, ranks, shown };
}

/**
 * Whether the sender keeps a channel only by a setting that has been removed since. A report on a
 * single change doesn't show what keeps it, so there it is enough that the channel has ended here.
 */
function isStale({ removals }: Network, event: Merge, merged: Channel): boolean {
  if (!event.whole) return removals.channel.has(event.incarnation);
  const isKept = event.settings.some(({ add, name }) => add && keepsChannel(name));
  return isKept && !outlastsMembers(merged);
}
