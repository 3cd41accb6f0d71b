import { LIMITS } from "../../protocol/limits.ts";
import type { ModeChange } from "../../protocol/mode_changes.ts";
import { isListMode } from "../../protocol/modes.ts";
import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import { type Change, channelUpdate, type Outcome } from "../change.ts";
import { type Channel, createChannel, isOlder, keepsChannel, outlastsMembers } from "../channel.ts";
import type { EventOf } from "../event.ts";
import { type Actor, findActor, findChannel, type Network, serverOf } from "../network.ts";
import { indexOfSetting, type RankSetting, type Setting, supersedes, TOPIC } from "../setting.ts";
import { NO_VERSION, type Version } from "../version.ts";
import { admit } from "./membership.ts";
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
  const empty = createChannel(name, "", { id: incarnation, time: created }, NO_VERSION);
  const channel = loser ? { ...empty, members: loser.members.map(() => "") } : empty;
  const ended = network.removals.channel.get(incarnation);
  if (!ended) return channel;
  const { details: [, mode = ""], version } = ended;
  return withSetting(channel, { name: mode, add: false, value: "", setter: "", time: 0, version });
}

function merge(
  network: Network,
  by: Actor,
  before: Channel | undefined,
  start: Channel,
  event: Merge,
  stamp: Stamp,
): Outcome | undefined {
  const isLost = before !== undefined && start !== before;
  // A server that restores a channel for its always-on users dates it from then, until it hears more.
  const isBackdated = event.incarnation === start.incarnation && event.created < start.created;
  let settled = isBackdated ? { ...start, created: event.created } : start;
  const settings: Setting[] = [];
  const shown: { change: ModeChange; version: Version }[] = [];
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
  const server = by.kind === "server" ? by : undefined;
  const { channel, users, joins } = admit(network, settled, event.entrants, server, stamp);
  if (start !== before && users.length === 0 && !outlastsMembers(channel)) {
    // A channel that nothing keeps here, or that has ended here, takes no other one's place.
    if (channel.members.size === 0 || (event.whole && isStale(event, settled))) return;
  }
  if (channel === before) return;

  const changes: Change[] = [];
  // The first change that clients see has the event's own stamp, as on the server where it began.
  let count = joins.length;
  const nextStamp = (): Stamp => count++ === 0 ? stamp : derivedStamp(stamp, `${count}`);
  const author = isLost || !before ? serverOf(network, by) : by;
  if (isLost) changes.push({ kind: "reincarnated", stamp, before, channel: settled, lost: true });
  if (!before && users.length === 0) changes.push({ kind: "channelOpened", stamp, channel });
  // Modes come first where there are members to hear them, and after the JOINs that make a channel.
  if (!before) changes.push(...joins);
  const told = before ? settled : channel;
  shown.sort((one, other) =>
    Number(one.version > other.version) - Number(one.version < other.version)
  );
  const all = isLost ? differences(network, before, settled) : shown.map(({ change }) => change);
  for (const group of author.kind === "user" && all.length ? [all] : inLines(all)) {
    changes.push({
      kind: "channelModes",
      stamp: nextStamp(),
      by: author,
      channel: told,
      changes: group,
    });
  }
  const repeated = (before?.topic?.text ?? "") === (channel.topic?.text ?? "");
  if (!repeated || (author.kind === "user" && settings.some(({ name }) => name === TOPIC))) {
    changes.push({ kind: "topic", stamp: nextStamp(), by: author, channel: told, repeated });
  }
  if (before) changes.push(...joins);
  const news = { settings, ranks, entrants: users, whole: event.whole && start !== before };
  changes.push(channelUpdate(stamp, by, before, channel, news));
  return { network: putChannel(putMembers(network, users), channel), changes };
}

/** Whether the sender keeps a channel only by a setting that has been removed since. */
function isStale({ settings }: Merge, merged: Channel): boolean {
  return settings.some(({ add, name }) => add && keepsChannel(name)) && !outlastsMembers(merged);
}

/** The mode changes that take clients from the channel that lost to the one that won. */
function differences(network: Network, loser: Channel, winner: Channel): ModeChange[] {
  const changes: (ModeChange | undefined)[] = [];
  for (const [id, ranks] of loser.members) {
    const [kept, param] = [winner.members.get(id)!, network.users.get(id)!.nick];
    for (const mode of ranks) if (!kept.includes(mode)) changes.push({ add: false, mode, param });
    for (const mode of kept) if (!ranks.includes(mode)) changes.push({ add: true, mode, param });
  }
  for (const setting of loser.settings) {
    const stays = winner.settings[indexOfSetting(winner.settings, setting)]?.add;
    if (!stays) changes.push(visibleChange(loser, { ...setting, add: false }));
  }
  for (const setting of winner.settings) {
    if (setting.add) changes.push(visibleChange(loser, setting));
  }
  return changes.filter((change) => change !== undefined);
}

/** Splits changes into groups that each fit into a MODE line. */
export function inLines(changes: readonly ModeChange[]): ModeChange[][] {
  const groups: ModeChange[][] = [];
  let room = -1;
  for (const change of changes) {
    const cost = isListMode(change.mode) ? LIMITS.modeParams : change.param ? 1 : 0;
    if (cost > room) {
      groups.push([]);
      room = LIMITS.modeParams;
    }
    groups.at(-1)!.push(change);
    room -= cost;
  }
  return groups;
}
