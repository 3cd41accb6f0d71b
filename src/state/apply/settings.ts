// The only writers of a channel's settings: they keep its modes, lists and topic in step with them.

import { sameName } from "../../protocol/fold_case.ts";
import { type ModeChange, withMode } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, isListMode } from "../../protocol/modes.ts";
import { toRanks } from "../../protocol/ranks.ts";
import { type Channel, type Entry, modeValue } from "../channel.ts";
import { MARKERS } from "../removal.ts";
import { indexOfSetting, type RankSetting, type Setting, TOPIC } from "../setting.ts";
import { NO_VERSION, overriding, type Version, versionAt } from "../version.ts";

/** The channel with a setting in place of the earlier one, whatever their versions. */
export function withSetting(channel: Channel, setting: Setting): Channel {
  const index = indexOfSetting(channel.settings, setting);
  const others = index < 0 ? channel.settings : channel.settings.toSpliced(index, 1);
  const all = others.concat(setting);
  const next = { ...channel, settings: setting.add ? all : withinMarkerLimit(all) };
  const { name, add, value, setter, time } = setting;
  const entry: Entry = { text: value, setter, time };
  if (name === TOPIC) next.topic = add ? entry : undefined;
  else if (isListMode(name)) {
    const rest = channel.lists[name].filter(({ text }) => !sameName(text, value));
    next.lists = { ...channel.lists, [name]: add ? [entry, ...rest] : rest };
  } else if (name.length === 1) {
    next.modes = withMode(channel.modes, { add, mode: name });
    if (name === CHANNEL_MODE.key) next.password = add ? value : undefined;
    if (name === CHANNEL_MODE.limit) next.limit = add ? Number(value) : undefined;
  }
  return next;
}

/**
 * Drops the oldest marker of a channel that has too many. Those of modes and of the topic don't
 * count, so that a flood of bans can't push them out.
 */
function withinMarkerLimit(settings: Setting[]): Setting[] {
  const markers = settings.filter(({ add, name }) =>
    !add && name !== TOPIC && (name.length > 1 || isListMode(name))
  );
  if (markers.length <= MARKERS.perChannel) return settings;
  const oldest = markers.reduce((one, other) => other.version < one.version ? other : one);
  return settings.filter((setting) => setting !== oldest);
}

/** The MODE that tells clients of a setting. Undefined where they would see no difference. */
export function visibleChange(before: Channel, setting: Setting): ModeChange | undefined {
  const { name: mode, add, value } = setting;
  if (mode.length > 1) return undefined;
  if (isListMode(mode)) {
    const listed = before.lists[mode].find(({ text }) => sameName(text, value));
    return add === (listed !== undefined) ? undefined : { add, mode, param: listed?.text ?? value };
  }
  const isSet = before.modes.includes(mode);
  if (add === isSet && (!add || value === (modeValue(before, mode) ?? ""))) return undefined;
  return {
    add,
    mode,
    param: add ? value || undefined : mode === CHANNEL_MODE.key ? "*" : undefined,
  };
}

/** The version of the last change to a member's rank. */
export function rankVersion(
  { rankSettings }: Channel,
  { user, rank }: Pick<RankSetting, "user" | "rank">,
): Version | undefined {
  return rankSettings.get(user)?.find((it) => it.rank === rank)?.version;
}

/** The channel with a member's rank given or taken. */
export function withRank(channel: Channel, setting: RankSetting): Channel {
  const { user, rank, add } = setting;
  const ranks = toRanks(withMode(channel.members.get(user)!, { add, mode: rank }));
  const others = channel.rankSettings.get(user)?.filter((it) => it.rank !== rank) ?? [];
  return {
    ...channel,
    members: channel.members.set(user, ranks),
    rankSettings: channel.rankSettings.set(user, [...others, setting]),
  };
}

/**
 * Gives a stored channel a setting for each mode, entry and topic that lacks one, as all do in
 * format 1. They count as old, so any change that another server has made since then wins.
 */
export function withAllSettings(channel: Channel, version: Version): Channel {
  const { modes, password, limit, topic, lists } = channel;
  const values = { [CHANNEL_MODE.key]: password, [CHANNEL_MODE.limit]: limit?.toString() };
  const ofEntry = (name: string, { text, setter, time }: Entry): Setting => {
    return { name, add: true, value: text, setter, time, version: versionAt(time) };
  };
  const shown = [
    ...[...modes].map((name) => {
      const value = values[name as keyof typeof values] ?? "";
      return { name, add: true, value, setter: "", time: 0, version: NO_VERSION };
    }),
    ...Object.entries(lists).flatMap(([name, list]) =>
      list.toReversed().map((entry) => ofEntry(name, entry))
    ),
    ...topic ? [ofEntry(TOPIC, topic)] : [],
  ];
  // Whoever opens the channel may have rewritten its lists.
  const settings = channel.settings.filter((it) =>
    !it.add || !isListMode(it.name) || indexOfSetting(shown, it) >= 0
  );
  for (const setting of shown) {
    const index = indexOfSetting(settings, setting);
    const known = settings[index];
    if (!known) settings.push(setting);
    else if (!known.add) {
      settings[index] = { ...setting, version: overriding(known.version, version) };
    }
  }
  // The same object shows that the channel need not be stored again, as at nearly every start.
  const isSame = settings.length === channel.settings.length &&
    settings.every((setting, index) => setting === channel.settings[index]);
  return isSame ? channel : { ...channel, settings };
}
