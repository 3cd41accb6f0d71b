import type { ByteString, Text } from "../protocol/bytes.ts";
import { type Problem, warningAt } from "./problem.ts";
import { isComment, type Line, readLines, trim } from "./read_lines.ts";

/** A channel key for those whose user name and nick match the two masks. */
export interface PersonalKey {
  readonly user: ByteString;
  readonly nick: ByteString;
  readonly key: ByteString;
}

/** Reads a channel's `KeyFile`, skipping lines that are not `user:nick:key`. Throws if unreadable. */
export async function readKeyFile(path: Text, charset: Text): Promise<PersonalKey[]> {
  return (await readLines(path, charset)).flatMap(({ text }) => parseKey(text) ?? []);
}

/** Warns of the lines of a key file that won't do what they seem to. It quotes none of them. */
export function checkKeyFile(file: Text, lines: readonly Line[]): Problem[] {
  return lines.flatMap(({ text, wasLatin1 }, index) => {
    const place = { file, line: index + 1 };
    if (trim(text) === "" || isComment(text)) return [];
    if (!parseKey(text)) return warningAt(place, 'Expected "user:nick:key": the line is ignored');
    return wasLatin1
      ? warningAt(place, "This key is written in Latin-1, and counts in its UTF-8 form")
      : [];
  });
}

function parseKey(line: ByteString): PersonalKey | undefined {
  const [user, nick, ...rest] = trim(line).split(":");
  const key = rest.join(":");
  return user && nick && key ? { user, nick, key } : undefined;
}
