import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isListMode } from "../protocol/modes.ts";
import type { Rank } from "../protocol/ranks.ts";
import type { UserId } from "./user.ts";
import type { Version } from "./version.ts";

/** The name of the setting that holds a channel's topic. */
export const TOPIC = "topic";

/** The last change to one thing about a channel: a mode, a list entry, the topic or other text. */
export interface Setting {
  /** A mode's letter, `TOPIC`, or a longer word that a feature has chosen. */
  readonly name: ByteString;
  /** False for the marker that a removal leaves, so that no older change brings it back. */
  readonly add: boolean;
  /** A list's mask, or else the parameter or text. Empty where there is none. */
  readonly value: ByteString;
  readonly setter: ByteString;
  readonly time: number;
  readonly version: Version;
}

/** The last change to one rank of one member. It is forgotten when the member leaves. */
export interface RankSetting {
  readonly user: UserId;
  readonly rank: Rank;
  readonly add: boolean;
  readonly version: Version;
}

/** Where the setting is that a new one would replace, or -1. */
export function indexOfSetting(
  settings: readonly Setting[],
  { name, value }: Pick<Setting, "name" | "value">,
): number {
  const mask = isListMode(name) ? foldCase(value) : undefined;
  return settings.findIndex((it) =>
    it.name === name && (mask === undefined || foldCase(it.value) === mask)
  );
}

/**
 * Whether one change replaces another. Settings that were stored without versions can tie, and then
 * their content decides, so that every server still picks the same.
 */
export function supersedes(one: Setting, other: Setting): boolean {
  if (one.version !== other.version) return one.version > other.version;
  const content = ({ add, value, setter, time }: Setting) => `${!add} ${value} ${setter} ${time}`;
  return content(one) > content(other);
}
