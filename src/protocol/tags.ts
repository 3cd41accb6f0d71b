import { type ByteString, isUtf8 } from "./bytes.ts";
import type { Tags } from "./message.ts";

const ESCAPES = new Map([[";", ":"], [" ", "s"], ["\\", "\\"], ["\r", "r"], ["\n", "n"]]);
const UNESCAPES = new Map([...ESCAPES].map(([plain, letter]) => [letter, plain]));
const CLIENT_TAG = /^\+([A-Za-z0-9.-]+\/)?[A-Za-z0-9-]+$/;

/** Reads the text between `@` and the first space. Of two equal names the last counts. */
export function parseTags(text: ByteString): Tags {
  const tags = new Map<ByteString, ByteString>();
  for (const tag of text.split(";")) {
    const equals = tag.indexOf("=");
    if (equals > 0) tags.set(tag.slice(0, equals), unescapeValue(tag.slice(equals + 1)));
    else if (equals < 0 && tag) tags.set(tag, "");
  }
  return tags;
}

export function formatTags(tags: Tags): ByteString {
  let text = "";
  for (const [name, value] of tags) {
    text += (text ? ";" : "") + (value ? `${name}=${escapeValue(value)}` : name);
  }
  return text;
}

/** The well-formed `+` tags with UTF-8 values, which a server relays without understanding them. */
export function clientOnlyTags(tags: Tags | undefined): Tags | undefined {
  if (!tags) return undefined;
  const kept = [...tags].filter(([name, value]) => CLIENT_TAG.test(name) && isUtf8(value));
  return kept.length ? new Map(kept) : undefined;
}

/** Whether a client tag says that its sender is typing. It has a draft name too. */
export function isTypingTag(name: ByteString): boolean {
  return name === "+typing" || name === "+draft/typing";
}

function escapeValue(value: ByteString): ByteString {
  return value.replace(/[; \\\r\n]/g, (plain) => `\\${ESCAPES.get(plain)}`);
}

function unescapeValue(value: ByteString): ByteString {
  if (!value.includes("\\")) return value;
  return value.replace(/\\(.?)/gs, (_, letter: string) => UNESCAPES.get(letter) ?? letter);
}
