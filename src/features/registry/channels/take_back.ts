// Takes a registered channel back from those who have created it where it was not known: on an
// ngIRCd, which forgets a channel when it empties, or on a server that was split off.

import type { FeatureHost } from "../../../commands/feature.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { holdsAtLeast, RANK, type Rank } from "../../../protocol/ranks.ts";
import type { AccountDirectory } from "../../../rules/binding_entries.ts";
import { wouldKeepOut } from "../../../rules/joining.ts";
import { visibleChange } from "../../../state/apply/settings.ts";
import type { ChangeOf } from "../../../state/change.ts";
import { type Channel, keepsChannel } from "../../../state/channel.ts";
import { settingsMerge } from "../../../state/event.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { isLocal } from "../../../state/network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import { indexOfSetting, type Setting } from "../../../state/setting.ts";
import { isOperator, type User } from "../../../state/user.ts";
import { overriding } from "../../../state/version.ts";
import type { SavedChannel } from "../../../store/channels.ts";
import { type ChannelRegistration, keptRank } from "../../../store/registrations.ts";
import { changeModes, takingAllBut } from "./kept_ranks.ts";

const KEPT_OUT = "This channel is registered, and it doesn't admit you";

/**
 * Makes the channel of a name what the registered one was. Members of another channel of that name
 * lose their ranks, and are kicked if the registered one would have kept them out.
 */
export function restoreChannel(
  live: LiveNetwork,
  registered: SavedChannel,
  registration: ChannelRegistration,
  accounts: AccountDirectory,
): void {
  const { key } = registration;
  const { incarnation, settings } = registered;
  const present = live.network().channels.get(key);
  const isOther = present !== undefined && present.incarnation !== incarnation;
  // Those who were in the registered channel before an older one took its place have been admitted.
  const admitted = "members" in registered ? (registered as Channel).members : undefined;
  // First of all, so that those who are kicked see neither its key nor its topic.
  for (const [id, ranks] of isOther ? present.members : []) {
    if (admitted?.has(id)) continue;
    const user = live.network().users.get(id)!;
    const kept = claimedRank(registration, user, accounts);
    if (!kickUnadmitted(live, { ...present!, ...registered }, user, kept)) {
      changeModes(live, key, takingAllBut(kept, user, ranks));
    }
  }
  live.commit({ ...settingsMerge(THIS_SERVER, registered, settings), whole: true });
  const merged = live.network().channels.get(key);
  if (merged && merged.incarnation !== incarnation) imposeSettings(live, merged, settings);
}

/** How long after the KICK of a channel's creator their server may still let others in unchecked. */
const CROSSING_MS = 10_000;

/** When someone was last kicked who had created the channel of a registration. */
const creatorKickedAt = new WeakMap<ChannelRegistration, number>();

/**
 * Follows a member who has come from a server without CONVERGE. They lose the ranks that are not
 * kept for them, and if that server may not have known the channel's modes, those are checked here.
 */
export function checkEntrant(
  { clock, live }: Pick<FeatureHost, "clock" | "live">,
  registration: ChannelRegistration,
  accounts: AccountDirectory,
  { user, channel, ranks, by, admission }: ChangeOf<"joined">,
): void {
  const now = clock.now();
  const kept = claimedRank(registration, user, accounts);
  const hasCreated = !by && ranks.includes(RANK.op);
  // A burst of the registered channel itself holds members who were let in before the split.
  const needsCheck = by ? admission === "unchecked" : hasCreated || channel.members.size === 1;
  const mayFollowCreator = now - (creatorKickedAt.get(registration) ?? -Infinity) < CROSSING_MS;
  const hasGivenKey = admission === "checked" && !mayFollowCreator;
  const judged = hasGivenKey ? { ...channel, password: undefined } : channel;
  if (needsCheck && kickUnadmitted(live, judged, user, kept)) {
    if (hasCreated) creatorKickedAt.set(registration, now);
  } else changeModes(live, channel.key, takingAllBut(kept, user, ranks));
}

/**
 * Undoes the MODE of a member who has no rank here. Their server sent it before it heard that this
 * one had taken their rank.
 */
export function undoModes(
  live: LiveNetwork,
  { by, before, channel, settings, ranks }: ChangeOf<"channelUpdated">,
): void {
  if (by.kind !== "user" || isOperator(by) || !before) return;
  if (holdsAtLeast(before.members.get(by.id), RANK.halfOp)) return;
  const modes = settings.filter(({ name }) => name.length === 1).map((setting) => {
    const earlier = before.settings[indexOfSetting(before.settings, setting)];
    return visibleChange(channel, earlier?.add ? earlier : { ...setting, add: false });
  });
  const { users } = live.network();
  const members = ranks.filter(({ user, add }) => add || user !== by.id)
    .map(({ user, rank, add }) => ({ add: !add, mode: rank, param: users.get(user)?.nick }));
  changeModes(live, channel.key, [...modes.filter((it) => it !== undefined), ...members]);
}

/**
 * The rank that a member may keep. A link names only the account of a remote user. That is enough
 * not to take a rank, since a linked server can set any rank anyway.
 */
function claimedRank(
  registration: ChannelRegistration,
  user: User,
  accounts: AccountDirectory,
): Rank | undefined {
  const named = isLocal(user) ? undefined : accounts.knownOwnerOf(foldCase(user.account ?? ""));
  return keptRank(registration, user.accountId ?? named);
}

function kickUnadmitted(
  live: LiveNetwork,
  channel: Channel,
  user: User,
  kept: Rank | undefined,
): boolean {
  if (kept || !wouldKeepOut(channel, user, "")) return false;
  const by = THIS_SERVER;
  live.commit({ kind: "kick", by, user: user.id, channel: channel.key, reason: KEPT_OUT });
  return true;
}

/** Replaces a channel's settings, with versions that win on every server. What keeps it stays. */
function imposeSettings(live: LiveNetwork, channel: Channel, wanted: readonly Setting[]): void {
  const surplus = channel.settings
    .filter((it) => it.add && !keepsChannel(it.name) && !wanted[indexOfSetting(wanted, it)]?.add)
    .map((it) => ({ ...it, add: false }));
  const settings = [...surplus, ...wanted.filter(({ add }) => add)].map((setting) => {
    const earlier = channel.settings[indexOfSetting(channel.settings, setting)];
    return { ...setting, version: overriding(earlier?.version, live.version()) };
  });
  live.commit(settingsMerge(THIS_SERVER, channel, settings));
}
