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
  /**
   * The id that tells the channel from others of its name. With `created` it is the stamp of its
   * creation.
   */
  readonly incarnation: ByteString;
  readonly created: number;
  /** All that is set, with versions. The modes, the topic and the lists below follow from it. */
  readonly settings: readonly Setting[];
  /** Whether a peer has named the channel, and has yet to send all its settings. */
  readonly incomplete: boolean;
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

/**
 * How the name of the setting begins that marks a channel as registered with ChanServ. The rest names
 * the database that has the registration. Mode `r` won't do: a services package sets that too.
 */
export const REGISTERED_IN = "registered/";

/** The name of the setting that holds a channel's `HistoryPolicy`, unless that is `all`. */
export const HISTORY_POLICY = "history";

/** How much of a channel's history its members read: all, from their own JOIN on, or none. */
export const HISTORY_POLICIES = ["all", "since-join", "off"] as const;

export type HistoryPolicy = typeof HISTORY_POLICIES[number];

const NO_LISTS: Channel["lists"] = {
  [CHANNEL_MODE.ban]: [],
  [CHANNEL_MODE.exception]: [],
  [CHANNEL_MODE.inviteException]: [],
};

/**
 * A new channel without members. It is dated no earlier than `version`, so that a slow clock cannot
 * make it older than a channel that its server has seen.
 */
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
    incomplete: false,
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

/** Whether the setting of this name keeps a channel while it has no members. */
export function keepsChannel(name: ByteString): boolean {
  return name === CHANNEL_MODE.persistent || name.startsWith(REGISTERED_IN);
}

/** Whether a channel is registered with the ChanServ of this server, or of any other. */
export function isRegistered({ settings }: Pick<Channel, "settings">): boolean {
  return settings.some(({ add, name }) => add && name.startsWith(REGISTERED_IN));
}

/** Whether a channel stays when it is empty. */
export function outlastsMembers(channel: Pick<Channel, "modes" | "settings">): boolean {
  return channel.modes.includes(CHANNEL_MODE.persistent) || isRegistered(channel);
}

/** A policy that a newer server has added counts as `off`, so that it reveals nothing. */
export function historyPolicy(channel: Pick<Channel, "settings">): HistoryPolicy {
  const value = modeValue(channel, HISTORY_POLICY) ?? "all";
  return HISTORY_POLICIES.find((policy) => policy === value) ?? "off";
}

/** The parameter of a mode that is set, or the text of a named setting. Not for lists. */
export function modeValue(
  channel: Pick<Channel, "settings">,
  name: ByteString,
): ByteString | undefined {
  return findSetting(channel, name)?.value || undefined;
}

/** The setting of a name, unless it has been removed. Not for lists. */
export function findSetting(
  { settings }: Pick<Channel, "settings">,
  name: ByteString | undefined,
): Setting | undefined {
  return settings.find((it) => it.add && it.name === name);
}
