// Profile keys are what IRCv3 calls metadata: named texts of a user or a channel, such as
// `display-name`. They have nothing to do with the link command METADATA.

import { type ByteString, isUtf8 } from "./bytes.ts";

/** Values by key. */
export type ProfileKeys = ReadonlyMap<ByteString, ByteString>;

/** The keys of someone who has set none. */
export const NO_PROFILE_KEYS: ProfileKeys = new Map();

/** The longest key and the longest value fit in one reply together. */
export const PROFILE_LIMITS = {
  keyBytes: 48,
  valueBytes: 300,
  keys: 20,
  subscriptions: 50,
  changesPerMinute: 30,
} as const;

/** Whether a word can name a key. */
export function isProfileKey(key: ByteString): boolean {
  return key.length <= PROFILE_LIMITS.keyBytes && /^[a-z0-9_./-]+$/.test(key);
}

/** Whether a text can be a key's value. */
export function isProfileValue(value: ByteString): boolean {
  return value.length <= PROFILE_LIMITS.valueBytes && isUtf8(value);
}

/** The keys with one of them set or, without a value, removed. */
export function withProfileKey(
  keys: ProfileKeys,
  key: ByteString,
  value: ByteString | undefined,
): ProfileKeys {
  if (keys.get(key) === value) return keys;
  const next = new Map(keys);
  if (value === undefined) next.delete(key);
  else next.set(key, value);
  return next;
}

/** A key with its value, which is undefined where the key is not set. */
export type ProfileEntry = readonly [key: ByteString, value: ByteString | undefined];

/** The keys that differ, each as it is afterwards. */
export function changedProfileKeys(before: ProfileKeys, after: ProfileKeys): ProfileEntry[] {
  if (before === after) return [];
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .map((key) => [key, after.get(key)]);
}
