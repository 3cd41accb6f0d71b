import { find as findLinks } from "linkifyjs";
import { parseFormatting, stripFormatting, type Style } from "./formatting.ts";

/** A piece of a message as it is drawn. Its `text` only ever becomes a text node. */
export interface Span {
  readonly kind: "text" | "link" | "channel" | "person" | "code" | "block";
  readonly text: string;
  readonly style: Style;
  /** Where a link leads: always to `http`, `https` or `mailto`. */
  readonly href?: string;
}

const CODE = /```(?:\w*\n)?([^]+?)\n?```\n?|`([^`\n]+)`/g;
const NAME = /(?<=^|[\s(])(#+\p{L}(?:[^\s,:]*[\p{L}\p{N}+])?|@[A-Za-z_][\w-]*)/u;

/** Divides a message into styled text, links, names and code. */
export function toSpans(text: string): Span[] {
  const spans: Span[] = [];
  let start = 0;
  for (const { 0: whole, 1: block, 2: code, index } of text.matchAll(CODE)) {
    const kind = block ? "block" : "code";
    spans.push(...prose(text.slice(start, index)));
    spans.push({ kind, text: stripFormatting(block ?? code!), style: {} });
    start = index + whole.length;
  }
  return spans.concat(prose(text.slice(start)));
}

/** A style ends with its line, as it does for clients that get each line on its own. */
function prose(text: string): Span[] {
  return text.split(/(?<=\n)/).flatMap(parseFormatting).flatMap(({ text, style }) => {
    const spans: Span[] = [];
    let start = 0;
    for (const link of text.includes(".") || text.includes(":") ? findLinks(text, LINKS) : []) {
      if (!/^(https?|mailto):/i.test(link.href)) continue;
      spans.push(...withNames(text.slice(start, link.start), style));
      spans.push({ kind: "link", text: link.value, href: link.href, style });
      start = link.end;
    }
    return spans.concat(withNames(text.slice(start), style));
  });
}

const LINKS = { defaultProtocol: "https" };

function withNames(text: string, style: Style): Span[] {
  return text.split(NAME).flatMap((part, index): Span[] =>
    part
      ? [{ kind: index % 2 ? (part[0] === "@" ? "person" : "channel") : "text", text: part, style }]
      : []
  );
}

/** A file on this server. */
export interface Upload {
  /** Relative to the page, so that showing it can never reach another host. */
  readonly path: string;
  readonly name: string;
  readonly kind: "picture" | "video" | "audio" | "file";
}

/** Where uploads are, as seen from the page. */
export const UPLOADS_PATH = "uploads/";

const KINDS = [
  ["picture", /\.(avif|gif|jpe?g|png|webp)$/i],
  ["video", /\.(mov|mp4|ogv|webm)$/i],
  ["audio", /\.(aac|flac|m4a|mp3|ogg|opus|wav|weba)$/i],
] as const;

/** The upload that a link leads to, if it is one of this server's. */
export function uploadAt(href: string | undefined, fileHost?: string): Upload | undefined {
  if (!fileHost || !href?.startsWith(fileHost)) return undefined;
  const [rest, encoded] = /^[\w-]+\/([^/\\?#.][^/\\?#]*)$/.exec(href.slice(fileHost.length)) ?? [];
  if (!rest) return undefined;
  const kind = KINDS.find(([, pattern]) => pattern.test(rest))?.[0] ?? "file";
  try {
    return { path: UPLOADS_PATH + rest, name: decodeURIComponent(encoded!), kind };
  } catch {
    return undefined;
  }
}
