import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import { CHANNEL_MODE, type ListMode } from "../protocol/modes.ts";
import type { Ranks } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import { PersistentMap } from "./persistent.ts";
import type { UserId } from "./user.ts";

/** A topic, or a mask in one of a channel's lists. */
export interface Entry {
  readonly text: ByteString;
  readonly setter: ByteString;
  readonly time: number;
}

export interface Channel {
  readonly key: Folded;
  readonly name: ByteString;
  /** Tells it from earlier and later channels of the same name. */
  readonly incarnation: ByteString;
  readonly created: number;
  /** Holds `k` and `l` exactly while `password` and `limit` are defined. */
  readonly modes: string;
  readonly password: ByteString | undefined;
  readonly limit: number | undefined;
  readonly topic: Entry | undefined;
  /** Newest first. */
  readonly lists: Readonly<Record<ListMode, readonly Entry[]>>;
  readonly members: PersistentMap<UserId, Ranks>;
}

const NO_LISTS: Channel["lists"] = {
  [CHANNEL_MODE.ban]: [],
  [CHANNEL_MODE.exception]: [],
  [CHANNEL_MODE.inviteException]: [],
};

export function createChannel(name: ByteString, modes: string, stamp: Stamp): Channel {
  return {
    key: foldCase(name),
    name,
    incarnation: stamp.id,
    created: stamp.time,
    modes,
    password: undefined,
    limit: undefined,
    topic: undefined,
    lists: NO_LISTS,
    members: PersistentMap(),
  };
}
