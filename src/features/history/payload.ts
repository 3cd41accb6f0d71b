// The stored form of an announcement. Its id and time are columns of their own.
//
// Rows outlive releases, so every version must stay readable. To extend the format, add an optional
// extra, or write a new version and keep reading the old one.

import type { Announcement } from "../../delivery/announcement.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { capabilityNames, capabilitySet, isCapability } from "../../protocol/capabilities.ts";
import type { StoredEntry } from "../../store/history_entry.ts";

const VERSION = 1;

/** Stored as JSON. */
type Payload = [
  version: typeof VERSION,
  source: ByteString | null,
  command: ByteString,
  params: readonly ByteString[],
  extras?: Extras,
];

interface Extras {
  /** The account. */
  a?: ByteString;
  /** From a bot. */
  b?: 1;
  /** The lines of a multiline message, each with whether it continues the one before. */
  l?: [text: ByteString, concat: 0 | 1][];
  /** The capabilities that a reader needs, by name: their bits change between releases. */
  n?: string[];
  /** The nick of the bridge that relayed it. */
  r?: ByteString;
  /** The client tags. */
  t?: [name: ByteString, value: ByteString][];
  /** The last parameter is written as a word. */
  w?: 1;
}

export function encodePayload(announcement: Announcement): ByteString {
  const { message: { source = null, command, params, bare }, lines, needs } = announcement;
  const { account, bot, relayedBy, clientTags } = announcement;
  // The lines hold the text, so it isn't stored twice.
  const payload: Payload = [VERSION, source, command, lines ? params.with(1, "") : params];
  if (account || bot || lines || needs || relayedBy || clientTags || bare) {
    payload.push({
      a: account,
      b: bot ? 1 : undefined,
      l: lines?.map(({ text, concat }) => [text, concat ? 1 : 0]),
      n: needs ? capabilityNames(needs) : undefined,
      r: relayedBy,
      t: clientTags && [...clientTags],
      w: bare ? 1 : undefined,
    });
  }
  return JSON.stringify(payload);
}

/**
 * Reads a stored announcement. Gives undefined for a row that a newer release wrote into a shared
 * store, and that this release can't show.
 */
export function decodePayload(
  { msgid, time, payload }: Pick<StoredEntry, "msgid" | "time" | "payload">,
): Announcement | undefined {
  if (!payload.startsWith(`[${VERSION},`)) return undefined;
  const [, source, command, params, extras = {}] = JSON.parse(payload) as Payload;
  const needed = extras.n ?? [];
  if (!needed.every(isCapability)) return undefined;
  return {
    message: { source: source ?? undefined, command, params, bare: extras.w === 1 },
    stamp: { id: msgid, time },
    account: extras.a,
    bot: extras.b === 1,
    relayedBy: extras.r,
    clientTags: extras.t && new Map(extras.t),
    lines: extras.l?.map(([text, concat]) => ({ text, concat: concat === 1 })),
    needs: capabilitySet(needed),
  };
}
