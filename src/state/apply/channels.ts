// Changes to a channel that get their versions here: those of this server, and those of links that
// have no versions. Each overrides what it finds.

import type { ByteString } from "../../protocol/bytes.ts";
import type { ModeChange } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, CHANNEL_MODES } from "../../protocol/modes.ts";
import { isRank } from "../../protocol/ranks.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import { type Change, channelUpdate, type Outcome } from "../change.ts";
import { type Channel, createChannel, findSetting } from "../channel.ts";
import type { EventOf } from "../event.ts";
import {
  type Actor,
  findActor,
  findChannel,
  findUser,
  nameOf,
  type Network,
  thisServer,
} from "../network.ts";
import { THIS_SERVER } from "../server.ts";
import { indexOfSetting, type RankSetting, type Setting, TOPIC } from "../setting.ts";
import { justAfter, overriding, type Version } from "../version.ts";
import { putChannel } from "./records.ts";
import { rankVersion, visibleChange, withAllSettings, withRank, withSetting } from "./settings.ts";

export function openChannel(
  network: Network,
  { name, saved }: EventOf<"openChannel">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const before = findChannel(network, name);
  if (before && (!saved || before.members.size > 0)) return;
  const created = createChannel(name, CHANNEL_MODE.persistent, stamp, version);
  const channel = revived(network, withAllSettings({ ...created, ...saved }, version), version);
  const { settings } = channel;
  const changes: Change[] = [
    { kind: "channelOpened", stamp, channel },
    channelUpdate(stamp, thisServer(network), before, channel, { settings, whole: true }),
  ];
  return { network: putChannel(network, channel), changes };
}

/**
 * Lets a channel that has ended be opened again. The setting that keeps it gets a later version
 * than the marker of its end, which would otherwise end it once more.
 */
function revived({ removals }: Network, channel: Channel, version: Version): Channel {
  const ended = removals.channel.get(channel.incarnation);
  const kept = ended && findSetting(channel, ended.details[1]);
  if (!ended || !kept || kept.version > ended.version) return channel;
  return withSetting(channel, { ...kept, version: overriding(ended.version, version) });
}

export function reincarnate(
  network: Network,
  { channel: key, incarnation, created }: EventOf<"reincarnate">,
  stamp: Stamp,
): Outcome | undefined {
  const before = network.channels.get(key);
  if (!before || before.incarnation === incarnation) return;
  const channel = { ...before, incarnation, created };
  const changes: Change[] = [{ kind: "reincarnated", stamp, before, channel, lost: false }];
  return { network: putChannel(network, channel), changes };
}

export function topic(
  network: Network,
  event: EventOf<"topic">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.channels.get(event.channel);
  if (!by || !before) return;
  const made = newSetting(before, TOPIC, event.text !== "", event.text, { by, stamp, version });
  // ngIRCd's name for the author of a topic from the configuration.
  const setting = by.id === THIS_SERVER ? { ...made, setter: "-Server-" } : made;
  const channel = withSetting(before, setting);
  const repeated = event.text === (before.topic?.text ?? "");
  const changes: Change[] = [
    { kind: "topic", stamp, by, channel, repeated },
    channelUpdate(stamp, by, before, channel, { settings: [setting] }),
  ];
  return { network: putChannel(network, channel), changes };
}

export function channelSetting(
  network: Network,
  { name, value, ...event }: EventOf<"channelSetting">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.channels.get(event.channel);
  if (!by || !before) return;
  if (value === findSetting(before, name)?.value) return;
  const setting = newSetting(before, name, value !== undefined, value ?? "", {
    by,
    stamp,
    version,
  });
  const channel = withSetting(before, setting);
  const changes = [channelUpdate(stamp, by, before, channel, { settings: [setting] })];
  return { network: putChannel(network, channel), changes };
}

export function channelModes(
  network: Network,
  event: EventOf<"channelModes">,
  stamp: Stamp,
  first: Version,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.channels.get(event.channel);
  if (!by || !before) return;
  let version = first;
  let channel = before;
  const shown: ModeChange[] = [];
  const settings: Setting[] = [];
  const ranks: RankSetting[] = [];
  for (const change of event.changes) {
    const { mode, add, param } = change;
    // The versions ascend, so that other servers show the changes in the same order.
    if (shown.length > 0) version = justAfter(version, first);
    if (isRank(mode)) {
      const member = findUser(network, param ?? "");
      const held = member && channel.members.get(member.id);
      if (!member || held === undefined || held.includes(mode) === add) continue;
      const which = { user: member.id, rank: mode };
      ranks.push({ ...which, add, version: overriding(rankVersion(channel, which), version) });
      channel = withRank(channel, ranks.at(-1)!);
      shown.push({ add, mode, param: member.nick });
      continue;
    }
    const value = storedValue(change);
    if (value === undefined) continue;
    const setting = newSetting(channel, mode, add, value, { by, stamp, version });
    const visible = visibleChange(channel, setting);
    if (!visible) continue;
    channel = withSetting(channel, setting);
    settings.push(setting);
    shown.push(visible);
  }
  if (!shown.length) return;
  const changes: Change[] = [
    { kind: "channelModes", stamp, by, channel, changes: shown },
    channelUpdate(stamp, by, before, channel, { settings, ranks }),
  ];
  return { network: putChannel(network, channel), changes };
}

/** What a mode change stores. Undefined where it lacks a parameter that it needs. */
export function storedValue({ add, mode, param }: ModeChange): ByteString | undefined {
  const kind = CHANNEL_MODES.get(mode)?.kind ?? "flag";
  if (kind === "flag" || (!add && kind !== "list")) return "";
  if (mode !== CHANNEL_MODE.limit) return param || undefined;
  const limit = Number.parseInt(param ?? "", 10);
  return limit >= 0 ? `${Math.min(limit, Number.MAX_SAFE_INTEGER)}` : undefined;
}

function newSetting(
  { settings }: Channel,
  name: ByteString,
  add: boolean,
  value: ByteString,
  { by, stamp, version }: { by: Actor; stamp: Stamp; version: Version },
): Setting {
  const earlier = settings[indexOfSetting(settings, { name, value })]?.version;
  const setter = nameOf(by);
  return { name, add, value, setter, time: stamp.time, version: overriding(earlier, version) };
}
