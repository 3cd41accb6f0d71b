import type { ByteString } from "../protocol/bytes.ts";

interface MetadataKey {
  readonly field: "host" | "username" | "realname" | "cloak" | "account" | "fingerprint";
  /** An optional word is removed by an empty value, and is no part of an introduction. */
  readonly holds: "word" | "optional word" | "text";
}

/** The keys of METADATA, and the part of a user's profile that each one sets. */
export const METADATA_KEYS: ReadonlyMap<ByteString, MetadataKey> = new Map<string, MetadataKey>([
  ["host", { field: "host", holds: "word" }],
  ["user", { field: "username", holds: "word" }],
  ["info", { field: "realname", holds: "text" }],
  ["cloakhost", { field: "cloak", holds: "optional word" }],
  ["accountname", { field: "account", holds: "optional word" }],
  ["certfp", { field: "fingerprint", holds: "optional word" }],
]);
