import type { Stamp } from "../protocol/stamp.ts";
import { ban, unban } from "./apply/bans.ts";
import { channelModes, channelSetting, openChannel, reincarnate, topic } from "./apply/channels.ts";
import { invite, join, leave } from "./apply/membership.ts";
import { mergeChannel } from "./apply/merge_channel.ts";
import { forgetMarkers, mergeRemoval } from "./apply/removals.ts";
import { addServer, serverInfo, split } from "./apply/servers.ts";
import { passOn, redact } from "./apply/speech.ts";
import { away, introduce, nick, profile, quit, userModes } from "./apply/users.ts";
import type { Outcome } from "./change.ts";
import type { Event, EventOf } from "./event.ts";
import type { Network } from "./network.ts";
import { type Version, versionAt } from "./version.ts";

type Reducer<E> = (
  network: Network,
  event: E,
  stamp: Stamp,
  version: Version,
) => Outcome | undefined;

const REDUCERS: { readonly [Kind in Event["kind"]]: Reducer<EventOf<Kind>> } = {
  introduce,
  nick,
  userModes,
  away,
  profile,
  quit,
  openChannel,
  reincarnate,
  join,
  joinAll: join,
  part: leave,
  kick: leave,
  topic,
  channelModes,
  channelSetting,
  mergeChannel,
  mergeRemoval,
  forgetMarkers,
  invite,
  sayToChannel: passOn,
  sayToUser: passOn,
  sayToMask: passOn,
  redact,
  wallops: passOn,
  encap: passOn,
  relay: passOn,
  ban,
  unban,
  addServer,
  serverInfo,
  split,
};

/**
 * The next snapshot and what changed. Pure: the time and the message id come with the stamp, and
 * `version` is for what the event changes without bringing a version of its own.
 */
export function apply(
  network: Network,
  event: Event,
  stamp: Stamp,
  version: Version = versionAt(stamp.time),
): Outcome {
  const reduce = REDUCERS[event.kind] as Reducer<Event>;
  return reduce(network, event, stamp, version) ?? { network, changes: [] };
}
