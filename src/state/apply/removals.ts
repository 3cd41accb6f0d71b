import { isRank } from "../../protocol/ranks.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import type { Change, Outcome } from "../change.ts";
import { type EventOf, settingsMerge } from "../event.ts";
import { type Actor, findActor, findChannel, findUser, type Network } from "../network.ts";
import { isOutdated, keeperRemoval, type Removal, REMOVAL_KINDS, removalKey } from "../removal.ts";
import { banKey } from "../server_ban.ts";
import { NO_VERSION } from "../version.ts";
import { mergeChannel } from "./merge_channel.ts";
import { putRemoval } from "./records.ts";

/** Takes a marker from another server or from the store, and removes what it names. */
export function mergeRemoval(
  network: Network,
  { removal, ...event }: EventOf<"mergeRemoval">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const known = network.removals[removal.kind].get(removalKey(removal));
  // A message can't come back, so its first marker is as good as any.
  if (!by || (known && (removal.kind === "message" || known.version >= removal.version))) return;
  const outcome = REMOVERS[removal.kind](network, by, removal, stamp);
  return outcome && withMarker(outcome, by, removal, stamp);
}

/** Adds a marker to an outcome. */
export function withMarker(outcome: Outcome, by: Actor, removal: Removal, stamp: Stamp): Outcome {
  return {
    network: putRemoval(outcome.network, removal),
    changes: [...outcome.changes, { kind: "removalNoted", stamp, by, removal }],
  };
}

/**
 * Removes what a marker names. It gives undefined where a later change has overtaken the removal.
 */
type Remover = (network: Network, by: Actor, removal: Removal, stamp: Stamp) => Outcome | undefined;

const REMOVERS: Readonly<Record<Removal["kind"], Remover>> = {
  gline(network, by, { subject, version }, stamp) {
    const key = banKey("G", subject);
    const ban = network.bans.get(key);
    if (!ban) return { network, changes: [] };
    if ((ban.version ?? NO_VERSION) > version) return;
    const next = { ...network, bans: network.bans.delete(key) };
    return { network: next, changes: [{ kind: "unbanned", stamp, by, ban }] };
  },

  channel(network, by, removal, stamp) {
    const { subject, details: [name = ""] } = removal;
    const channel = findChannel(network, name);
    if (channel?.incarnation !== subject) return { network, changes: [] };
    return mergeChannel(network, settingsMerge(by.id, channel, [keeperRemoval(removal)]), stamp);
  },

  message(
    network,
    server,
    { subject: msgid, details: [target = "", rank = "", nick = ""] },
    stamp,
  ) {
    const [channel, user] = [findChannel(network, target), findUser(network, target)];
    // Clients file a private message under its author, so the line has to come from them.
    const by = channel ? server : user && findUser(network, nick);
    const redaction = { target, msgid, reason: undefined, least: isRank(rank) ? rank : undefined };
    const changes: Change[] = by
      ? [{ kind: "redacted", stamp, by, redaction, channel, user, late: true }]
      : [];
    return { network, changes };
  },
};

/** Drops the markers that have had their time. Nobody is told: each server does it by itself. */
export function forgetMarkers(
  network: Network,
  { channel: key }: EventOf<"forgetMarkers">,
  { time }: Stamp,
): Outcome | undefined {
  if (key === undefined) {
    const removals = { ...network.removals };
    for (const kind of REMOVAL_KINDS) {
      removals[kind] = removals[kind].filterNot((marker) => isOutdated(marker, time));
    }
    return { network: { ...network, removals }, changes: [] };
  }
  const channel = network.channels.get(key);
  if (!channel) return;
  const settings = channel.settings.filter((it) => it.add || !isOutdated(it, time));
  const channels = network.channels.set(key, { ...channel, settings });
  return { network: { ...network, channels }, changes: [] };
}
