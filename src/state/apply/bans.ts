import type { Stamp } from "../../protocol/stamp.ts";
import { changed, type Outcome } from "../change.ts";
import type { EventOf } from "../event.ts";
import { findActor, type Network } from "../network.ts";
import { type Removal, removalKey } from "../removal.ts";
import { banKey, hasExpired } from "../server_ban.ts";
import { NO_VERSION, overriding, type Version } from "../version.ts";
import { putRemoval } from "./records.ts";
import { withMarker } from "./removals.ts";

/** Sets a ban. A G-line that brings a version holds only if that is the latest. */
export function ban(
  network: Network,
  event: EventOf<"ban">,
  stamp: Stamp,
  own: Version,
): Outcome | undefined {
  const by = findActor(network, event.by);
  if (!by) return;
  let { ban } = event;
  let { removals } = network;
  const key = banKey(ban.scope, ban.mask);
  if (ban.scope === "G") {
    const markerKey = removalKey({ kind: "gline", subject: ban.mask });
    const known = (network.bans.get(key) ?? removals.gline.get(markerKey))?.version;
    if (ban.version === undefined) ban = { ...ban, version: overriding(known, own) };
    else if (known !== undefined && known >= ban.version) return;
    removals = { ...removals, gline: removals.gline.delete(markerKey) };
  }
  const next = { ...network, removals, bans: network.bans.set(key, ban) };
  return changed(next, { kind: "banned", stamp, by, ban });
}

export function unban(
  network: Network,
  event: EventOf<"unban">,
  stamp: Stamp,
  own: Version,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const key = banKey(event.scope, event.mask);
  const lifted = network.bans.get(key);
  if (!by || !lifted) return;
  const next = { ...network, bans: network.bans.delete(key) };
  const outcome = changed(next, { kind: "unbanned", stamp, by, ban: lifted });
  if (lifted.scope !== "G") return outcome;
  const { mask: subject, version = NO_VERSION } = lifted;
  const marker: Removal = { kind: "gline", subject, details: [], version };
  // Each server lets a G-line expire by itself, and that must not beat a renewal made elsewhere.
  if (hasExpired(lifted, stamp.time)) return { ...outcome, network: putRemoval(next, marker) };
  return withMarker(outcome, by, { ...marker, version: overriding(version, own) }, stamp);
}
