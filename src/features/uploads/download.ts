import { type HttpRequest, type HttpResponse, plainText } from "../../net/http/messages.ts";
import { inlineTypeOf } from "./file_names.ts";
import type { Upload } from "./upload.ts";
import type { UploadFolder } from "./upload_folder.ts";

/** How long a browser may go on showing a file that has been deleted. */
const CACHE_SECONDS = 86_400;
const CHUNK_BYTES = 64 * 1024;

/** Enough for a browser's own viewer of pictures and video. No script runs, whatever the file. */
const POLICY = "default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'; " +
  "frame-ancestors 'none'; sandbox allow-same-origin";

/** For a link that never led to a file, and equally for one that did. */
export const NO_SUCH_FILE = plainText(404, "There is no such file. It may have expired");

/** Answers a GET or HEAD for a file, or for the one range of it that a video player asks for. */
export async function download(
  folder: UploadFolder,
  upload: Upload,
  { headers: asked }: HttpRequest,
): Promise<HttpResponse> {
  const { size, token, name } = upload;
  const type = inlineTypeOf(name);
  const headers = {
    "Content-Type": type?.replace("text/plain", "$&; charset=utf-8") ?? "application/octet-stream",
    "Content-Disposition": `${type ? "inline" : "attachment"}; filename*=UTF-8''` +
      encodeURIComponent(name),
    "Content-Security-Policy": POLICY,
    "Cache-Control": `private, max-age=${CACHE_SECONDS}`,
    "ETag": `"${token}"`,
    "Accept-Ranges": "bytes",
    "X-Robots-Tag": "noindex",
  };
  if (asked["if-none-match"]?.includes(token)) return { status: 304, headers };
  const range = parseRange(asked.range, size);
  const [start, end] = range ?? [0, size];
  if (range && start >= end) {
    return plainText(416, "The range is outside the file", { "Content-Range": `bytes */${size}` });
  }
  const file = await folder.open(upload);
  if (!file) return NO_SUCH_FILE;
  const part = range && { "Content-Range": `bytes ${start}-${end - 1}/${size}` };
  return {
    status: range ? 206 : 200,
    headers: { ...headers, ...part, "Content-Length": end - start },
    body: readPart(file, start, end),
  };
}

/** The start, and the end without its last byte. A list of ranges gets the whole file. */
function parseRange(header: string | undefined, size: number): [number, number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (first) return [Number(first), last ? Math.min(Number(last) + 1, size) : size];
  return last ? [Math.max(0, size - Number(last)), size] : undefined;
}

async function* readPart(file: Deno.FsFile, start: number, end: number): AsyncIterable<Uint8Array> {
  using _ = file;
  await file.seek(start, Deno.SeekMode.Start);
  for (let at = start; at < end;) {
    const chunk = new Uint8Array(Math.min(CHUNK_BYTES, end - at));
    const length = await file.read(chunk);
    if (!length) return;
    at += length;
    yield chunk.subarray(0, length);
  }
}
