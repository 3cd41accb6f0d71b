// What the members of a channel see of a merge: its MODEs, its TOPIC and its JOINs, in that order.

import { compareBytes } from "../../protocol/bytes.ts";
import { inLines, type ModeChange } from "../../protocol/mode_changes.ts";
import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import type { Change } from "../change.ts";
import type { Channel } from "../channel.ts";
import { type Actor, type Network, serverOf } from "../network.ts";
import { indexOfSetting, type Setting, TOPIC } from "../setting.ts";
import type { Version } from "../version.ts";
import { visibleChange } from "./settings.ts";

/** A mode change, with the version by which it is sorted. */
export interface VersionedChange {
  readonly change: ModeChange;
  readonly version: Version;
}

/** What a merge has done to a channel. */
export interface Merged {
  readonly by: Actor;
  readonly before: Channel | undefined;
  /** The channel with its new settings, but still without its new members. */
  readonly settled: Channel;
  readonly channel: Channel;
  /** Whether the channel is new here. If there was one `before`, that has lost. */
  readonly isAdopted: boolean;
  /** The settings that were taken. */
  readonly settings: readonly Setting[];
  readonly shown: readonly VersionedChange[];
  readonly joins: readonly Change[];
}

/** The changes that tell clients and features of a merge. */
export function changesOfMerge(network: Network, merged: Merged, stamp: Stamp): Change[] {
  const { before, settled, channel, isAdopted, settings, shown, joins } = merged;
  const isLost = isAdopted && before !== undefined;
  const by = isAdopted ? serverOf(network, merged.by) : merged.by;
  const changes: Change[] = [];
  // The first change that clients see has the event's own stamp, as on the server where it began.
  let count = joins.length;
  const nextStamp = (): Stamp => count++ === 0 ? stamp : derivedStamp(stamp, `${count}`);

  if (isLost) changes.push({ kind: "reincarnated", stamp, before, channel: settled, lost: true });
  // A channel that is new here begins with its JOINs, since it has no modes without members.
  if (!before && joins.length === 0) changes.push({ kind: "channelOpened", stamp, channel });
  if (!before) changes.push(...joins);
  const told = { by, channel: before ? settled : channel };
  const modes = isLost
    ? differences(network, before, settled)
    : shown.toSorted((one, other) => compareBytes(one.version, other.version)).map(({ change }) =>
      change
    );
  // A user's changes came in one MODE, and stay in one.
  for (const group of by.kind === "user" && modes.length > 0 ? [modes] : inLines(modes)) {
    changes.push({ kind: "channelModes", stamp: nextStamp(), ...told, changes: group });
  }
  const repeated = (before?.topic?.text ?? "") === (channel.topic?.text ?? "");
  if (!repeated || (by.kind === "user" && settings.some(({ name }) => name === TOPIC))) {
    changes.push({ kind: "topic", stamp: nextStamp(), ...told, repeated });
  }
  if (before) changes.push(...joins);
  return changes;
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
