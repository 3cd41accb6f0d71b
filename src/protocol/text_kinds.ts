/**
 * The kinds of text that a user shows to others, each with what it covers. A password is none of
 * them: neither is what a user says to a service.
 */
export const TEXT_KINDS = {
  channel: "messages and notices to a channel",
  private: "messages and notices to a user",
  topic: "topics",
  part: "reasons for leaving a channel",
  quit: "reasons for leaving the network",
  kick: "reasons for a KICK",
  away: "away texts",
  nick: "nicks",
  realname: "real names",
  profile: "display names and other values set with METADATA",
} as const;

/** One of `TEXT_KINDS`. */
export type TextKind = keyof typeof TEXT_KINDS;

/** Whether a word names a kind of text. */
export function isTextKind(word: string): word is TextKind {
  return Object.hasOwn(TEXT_KINDS, word);
}
