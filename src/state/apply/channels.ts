import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { type ModeChange, withMode } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, isListMode, type ListMode } from "../../protocol/modes.ts";
import { isRank, toRanks } from "../../protocol/ranks.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import { changed, type Outcome } from "../change.ts";
import { type Channel, createChannel, type Entry } from "../channel.ts";
import type { EventOf } from "../event.ts";
import { findActor, findChannel, findUser, nameOf, type Network } from "../network.ts";
import { THIS_SERVER } from "../server.ts";
import { putChannel } from "./records.ts";

export function openChannel(
  network: Network,
  { name, saved }: EventOf<"openChannel">,
  stamp: Stamp,
): Outcome | undefined {
  const existing = findChannel(network, name);
  if (existing && (!saved || existing.members.size > 0)) return;
  const channel = { ...createChannel(name, CHANNEL_MODE.persistent, stamp), ...saved };
  return changed(putChannel(network, channel), { kind: "channelOpened", stamp, channel });
}

export function reincarnate(
  network: Network,
  { channel: key, incarnation, created }: EventOf<"reincarnate">,
  stamp: Stamp,
): Outcome | undefined {
  const before = network.channels.get(key);
  if (!before || before.incarnation === incarnation) return;
  const channel = { ...before, incarnation, created };
  return changed(putChannel(network, channel), { kind: "reincarnated", stamp, channel });
}

export function topic(
  network: Network,
  event: EventOf<"topic">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.channels.get(event.channel);
  if (!by || !before) return;
  // ngIRCd's name for the author of a topic from the configuration.
  const setter = by.id === THIS_SERVER ? "-Server-" : nameOf(by);
  const entry = { text: event.text, setter, time: stamp.time };
  const channel = { ...before, topic: event.text ? entry : undefined };
  const repeated = event.text === (before.topic?.text ?? "");
  return changed(putChannel(network, channel), { kind: "topic", stamp, by, channel, repeated });
}

export function channelModes(
  network: Network,
  event: EventOf<"channelModes">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  let channel = network.channels.get(event.channel);
  if (!by || !channel) return;
  const changes: ModeChange[] = [];
  for (const change of event.changes) {
    const { mode, add, param } = change;
    let step: Step | undefined;
    if (isRank(mode)) step = changeRank(network, channel, change);
    else if (!isListMode(mode)) step = changeSetting(channel, change);
    else if (param && add) {
      step = addEntry(channel, mode, { text: param, setter: nameOf(by), time: stamp.time });
    } else if (param) step = removeEntry(channel, mode, param);
    if (!step) continue;
    channel = step.channel;
    changes.push({ add, mode, param: step.param });
  }
  if (!changes.length) return;
  const next = putChannel(network, channel);
  return changed(next, { kind: "channelModes", stamp, by, channel, changes });
}

/** The channel after one mode change that had an effect, and the parameter to announce. */
interface Step {
  readonly channel: Channel;
  readonly param?: ByteString;
}

function changeRank(network: Network, channel: Channel, change: ModeChange): Step | undefined {
  const member = findUser(network, change.param ?? "");
  const ranks = member && channel.members.get(member.id);
  if (!member || ranks === undefined || ranks.includes(change.mode) === change.add) return;
  const members = channel.members.set(member.id, toRanks(withMode(ranks, change)));
  return { channel: { ...channel, members }, param: member.nick };
}

function changeSetting(channel: Channel, change: ModeChange): Step | undefined {
  const { add, mode, param } = change;
  const modes = withMode(channel.modes, change);
  if (mode === CHANNEL_MODE.key) {
    const password = add ? param : undefined;
    if ((add && !password) || password === channel.password) return;
    return { channel: { ...channel, modes, password }, param: password ?? "*" };
  }
  if (mode === CHANNEL_MODE.limit) {
    const limit = add ? Number.parseInt(param ?? "", 10) : undefined;
    if ((limit !== undefined && !(limit > 0)) || limit === channel.limit) return;
    return { channel: { ...channel, modes, limit }, param: limit?.toString() };
  }
  return modes === channel.modes ? undefined : { channel: { ...channel, modes } };
}

function addEntry(channel: Channel, mode: ListMode, entry: Entry): Step | undefined {
  const list = channel.lists[mode];
  if (list.some(({ text }) => sameName(text, entry.text))) return;
  return { channel: withList(channel, mode, [entry, ...list]), param: entry.text };
}

function removeEntry(channel: Channel, mode: ListMode, mask: ByteString): Step | undefined {
  const list = channel.lists[mode];
  const index = list.findIndex(({ text }) => sameName(text, mask));
  if (index < 0) return;
  return { channel: withList(channel, mode, list.toSpliced(index, 1)), param: list[index]!.text };
}

function withList(channel: Channel, mode: ListMode, list: readonly Entry[]): Channel {
  return { ...channel, lists: { ...channel.lists, [mode]: list } };
}
