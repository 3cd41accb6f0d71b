import type { IncomingHttpHeaders } from "node:http";
import { extname } from "node:path";
import { fromText, type Text, toText, truncate } from "../../protocol/bytes.ts";

export const MAX_NAME_BYTES = 100;

/**
 * The only files that are served as what they are, by extension. None of these types can run a
 * script, which HTML, SVG, XML and PDF can.
 */
const INLINE_TYPES: ReadonlyMap<string, string> = new Map(Object.entries({
  ".avif": "image/avif",
  ".gif": "image/gif",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".png": "image/png",
  ".webp": "image/webp",
  ".aac": "audio/aac",
  ".flac": "audio/flac",
  ".m4a": "audio/mp4",
  ".mp3": "audio/mpeg",
  ".ogg": "audio/ogg",
  ".opus": "audio/ogg",
  ".wav": "audio/wav",
  ".weba": "audio/webm",
  ".mov": "video/quicktime",
  ".mp4": "video/mp4",
  ".ogv": "video/ogg",
  ".webm": "video/webm",
  ".txt": "text/plain",
  ".log": "text/plain",
}));

/** The type with which a browser may show a file. Without one, the file is only downloaded. */
export function inlineTypeOf(name: Text): string | undefined {
  return INLINE_TYPES.get(extname(name).toLowerCase());
}

/**
 * The name for an upload: the sender's, cut down to what is safe in a path, a header and a link.
 * Its extension alone decides how the file is served, so it is made to fit the declared type.
 */
export function nameFor(headers: IncomingHttpHeaders): Text {
  const safe = givenName(headers["content-disposition"] ?? "").replace(/^.*[/\\]/s, "")
    .normalize("NFC").replace(/[^\p{L}\p{M}\p{N}.-]+/gu, "_").replace(/^[._]+|[._]+$/g, "") ||
    "file";
  const type = (headers["content-type"] ?? "").replace(/;.*/s, "").trim().toLowerCase();
  const fitting = INLINE_TYPES.entries().find(([, known]) => known === type)?.[0];
  const name = fitting && inlineTypeOf(safe) !== type ? safe + fitting : safe;
  const [extension = ""] = /\.[a-z\d]{1,10}$/i.exec(name) ?? [];
  const stem = fromText(name.slice(0, name.length - extension.length));
  return toText(truncate(stem, MAX_NAME_BYTES - extension.length)).replace(/\.+$/, "") + extension;
}

/** The file name in a `Content-Disposition`, by RFC 6266. */
function givenName(disposition: string): Text {
  const [, encoded] = /filename\*\s*=\s*utf-8'[^']*'([^;\s]+)/i.exec(disposition) ?? [];
  if (encoded) return percentDecoded(encoded);
  const [, quoted, bare] = /filename\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;\s]+))/i.exec(disposition) ??
    [];
  return toText(quoted?.replace(/\\(.)/g, "$1") ?? bare ?? "");
}

/** Unlike `decodeURIComponent`, it takes any text. */
export function percentDecoded(encoded: string): Text {
  return toText(
    encoded.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16))),
  );
}
