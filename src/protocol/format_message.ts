import { type ByteString, isUtf8, mendUtf8, truncate } from "./bytes.ts";
import { LIMITS } from "./limits.ts";
import type { Message } from "./message.ts";
import { formatTags } from "./tags.ts";

/**
 * Writes a line without its line end. Whatever the parameters hold, the result parses into as many
 * parameters, so users' text can't shift the ones after it.
 */
export function formatMessage({ tags, source, command, params, bare }: Message): ByteString {
  let line = source === undefined ? command : `:${source} ${command}`;
  const last = params.length - 1;
  for (let index = 0; index <= last; index++) {
    const param = params[index]!;
    if (index < last) line += ` ${isWord(param) ? param : firstWord(param)}`;
    else line += bare && isWord(param) ? ` ${param}` : ` :${param}`;
  }
  line = truncate(line, LIMITS.line);
  return tags?.size ? `@${formatTags(tags)} ${line}` : line;
}

/**
 * Like `formatMessage`, with U+FFFD for what is not UTF-8. U+FFFD takes three bytes, so it is put
 * in before the line is cut to its limit.
 */
export function formatAsUtf8(message: Message): ByteString {
  const line = formatMessage(message);
  if (isUtf8(line)) return line;
  const { tags, source, params } = message;
  return formatMessage({
    ...message,
    tags: tags && new Map(Array.from(tags, ([name, value]) => [mendUtf8(name), mendUtf8(value)])),
    source: source && mendUtf8(source),
    params: params.map(mendUtf8),
  });
}

/** Whether a parameter can stand before the last one. */
export function isWord(param: ByteString): boolean {
  return param !== "" && param[0] !== ":" && !param.includes(" ");
}

function firstWord(param: ByteString): ByteString {
  return /^[^: ][^ ]*/.exec(param)?.[0] ?? "*";
}

/** The bytes left for more text in the last parameter of a message. */
export function roomIn(message: Message): number {
  return LIMITS.line - formatMessage({ ...message, tags: undefined }).length;
}
