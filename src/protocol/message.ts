import type { ByteString } from "./bytes.ts";

/** A map, not an object: clients choose the names. A tag without a value maps to "". */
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

/** At least `Min` parameters: a router has checked. */
export type Params<Min extends number, Known extends ByteString[] = []> = Known["length"] extends
  Min ? readonly [...Known, ...ByteString[]]
  : Params<Min, [...Known, ByteString]>;

export function withTag(message: Message, name: ByteString, value: ByteString): Message {
  return { ...message, tags: new Map([[name, value], ...message.tags ?? []]) };
}

/** Whether a text is a CTCP other than ACTION, which is only a way of speaking. */
export function isCtcpRequest(text: ByteString): boolean {
  return text[0] === "\x01" && !text.startsWith("\x01ACTION ") && text !== "\x01ACTION\x01";
}
