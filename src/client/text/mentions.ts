import { stripFormatting } from "./formatting.ts";

/** A word as far as it could be a nick. Other letters count too, so that "José" is not "Jos". */
const WORD = /[\p{L}\p{N}[\]\\`_^{|}-]+/gu;

/** Whether a text names one of these nicks as a whole word, outside of links. */
export function mentions(text: string, nicks: readonly (string | undefined)[]): boolean {
  const wanted = nicks.flatMap((nick) => nick ? nick.toLowerCase() : []);
  const lower = text.toLowerCase();
  if (!wanted.some((nick) => lower.includes(nick))) return false;
  const words = stripFormatting(lower).replace(/\w:\/\/\S+/g, "").match(WORD) ?? [];
  return words.some((word) => wanted.includes(word));
}
