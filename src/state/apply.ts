import type { Stamp } from "../protocol/stamp.ts";
import { ban, unban } from "./apply/bans.ts";
import { channelModes, openChannel, reincarnate, topic } from "./apply/channels.ts";
import { invite, join, leave } from "./apply/membership.ts";
import { addServer, serverInfo, split } from "./apply/servers.ts";
import { pass, redact } from "./apply/speech.ts";
import { away, introduce, nick, profile, quit, userModes } from "./apply/users.ts";
import type { Outcome } from "./change.ts";
import type { Event, EventOf } from "./event.ts";
import type { Network } from "./network.ts";

type Reducer<E> = (network: Network, event: E, stamp: Stamp) => Outcome | undefined;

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
  invite,
  sayToChannel: pass,
  sayToUser: pass,
  sayToMask: pass,
  redact,
  wallops: pass,
  encap: pass,
  relay: pass,
  ban,
  unban,
  addServer,
  serverInfo,
  split,
};

/** The next snapshot and what changed. Pure: the time and the message id come with the stamp. */
export function apply(network: Network, event: Event, stamp: Stamp): Outcome {
  const reduce = REDUCERS[event.kind] as Reducer<Event>;
  return reduce(network, event, stamp) ?? { network, changes: [] };
}
