import type { ByteString, Text } from "../protocol/bytes.ts";
import { readLines, trim } from "./read_lines.ts";

/** A channel key for those whose user name and nick match the two masks. */
export interface PersonalKey {
  readonly user: ByteString;
  readonly nick: ByteString;
  readonly key: ByteString;
}

/** Reads a channel's `KeyFile`, skipping lines that are not `user:nick:key`. Throws if unreadable. */
export async function readKeyFile(path: Text): Promise<PersonalKey[]> {
  return (await readLines(path)).flatMap(({ text }) => {
    const [user, nick, ...rest] = trim(text).split(":");
    const key = rest.join(":");
    return user && nick && key ? [{ user, nick, key }] : [];
  });
}
