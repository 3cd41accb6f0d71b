import type { ByteString } from "./bytes.ts";

/**
 * The tags of a line. One without a value maps to "". It is a map because clients choose the names.
 */
export type Tags = ReadonlyMap<ByteString, ByteString>;

/** One protocol line. */
export interface Message {
  readonly tags?: Tags | undefined;
  readonly source?: ByteString | undefined;
  readonly command: ByteString;
  readonly params: readonly ByteString[];
  /** Writes the last parameter without a colon where it needs none, as for MODE. */
  readonly bare?: boolean | undefined;
}

/** The parameters of a command, once its router has checked that there are at least `Min`. */
export type Params<Min extends number, Known extends ByteString[] = []> = Known["length"] extends
  Min ? readonly [...Known, ...ByteString[]]
  : Params<Min, [...Known, ByteString]>;

export function withTag(message: Message, name: ByteString, value: ByteString): Message {
  return { ...message, tags: new Map([[name, value], ...message.tags ?? []]) };
}

/** How the text of a `/me` begins. */
export const ACTION_PREFIX = "\x01ACTION ";

/** Whether a text is a CTCP other than ACTION, which is only a way of speaking. */
export function isCtcpRequest(text: ByteString): boolean {
  return text[0] === "\x01" && !text.startsWith(ACTION_PREFIX) && text !== "\x01ACTION\x01";
}
