import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import { CHANNEL_MODE, type ListMode } from "../protocol/modes.ts";
import type { Ranks } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import { PersistentMap } from "./persistent.ts";
import type { RankSetting, Setting } from "./setting.ts";
import type { UserId } from "./user.ts";
import { NO_VERSION, timeOf, type Version } from "./version.ts";

/** A topic, or a mask in one of a channel's lists. */
export interface Entry {
  readonly text: ByteString;
  readonly setter: ByteString;
  readonly time: number;
}

export interface Channel {
  readonly key: Folded;
  readonly name: ByteString;
  /** With `created`, the stamp of its creation. It tells it from other channels of the name. */
  readonly incarnation: ByteString;
  readonly created: number;
  /** All that is set, with versions. The modes, the topic and the lists below follow from it. */
  readonly settings: readonly Setting[];
  /** Holds `k` and `l` exactly while `password` and `limit` are defined. */
  readonly modes: string;
  readonly password: ByteString | undefined;
  readonly limit: number | undefined;
  readonly topic: Entry | undefined;
  /** Newest first. */
  readonly lists: Readonly<Record<ListMode, readonly Entry[]>>;
  readonly members: PersistentMap<UserId, Ranks>;
  /** Only for members whose ranks have changed since they joined. */
  readonly rankSettings: PersistentMap<UserId, readonly RankSetting[]>;
}

/** What tells two channels of one name apart, and which is the older. */
export type Identity = Pick<Channel, "incarnation" | "created">;

/** The modes that keep a channel while it has no members. */
export const KEEPING_MODES: readonly string[] = [CHANNEL_MODE.persistent];

const NO_LISTS: Channel["lists"] = {
  [CHANNEL_MODE.ban]: [],
  [CHANNEL_MODE.exception]: [],
  [CHANNEL_MODE.inviteException]: [],
};

/** A channel without members. It is never older than a version that its server has seen. */
export function createChannel(
  name: ByteString,
  modes: string,
  stamp: Stamp,
  version: Version = NO_VERSION,
): Channel {
  return {
    key: foldCase(name),
    name,
    incarnation: stamp.id,
    created: Math.max(stamp.time, timeOf(version)),
    settings: [],
    modes,
    password: undefined,
    limit: undefined,
    topic: undefined,
    lists: NO_LISTS,
    members: PersistentMap(),
    rankSettings: PersistentMap(),
  };
}

/** Whether the first of two channels of one name wins over the second. */
export function isOlder(one: Identity, other: Identity): boolean {
  if (one.created !== other.created) return one.created < other.created;
  return one.incarnation < other.incarnation;
}

/** Whether a channel stays when it is empty. */
export function outlastsMembers({ modes }: Pick<Channel, "modes">): boolean {
  return KEEPING_MODES.some((mode) => modes.includes(mode));
}

/** The parameter of a mode that is set, or the text of a named setting. Not for lists. */
export function modeValue({ settings }: Channel, name: ByteString): ByteString | undefined {
  return settings.find((it) => it.add && it.name === name)?.value || undefined;
}
