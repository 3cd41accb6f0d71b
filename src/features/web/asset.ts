import { extname } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, gzip } from "node:zlib";
import type { HttpRequest, HttpResponse } from "../../net/http/messages.ts";
import { fingerprint } from "./build_client.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".webmanifest": "application/manifest+json",
};

/** The best first. */
const COMPRESSORS = { br: promisify(brotliCompress), gzip: promisify(gzip) };
type Encoding = keyof typeof COMPRESSORS;

/** One file of the client. It is compressed when a browser first asks, and kept that way. */
export class Asset {
  readonly content: Uint8Array;
  readonly #headers: Readonly<Record<string, string>>;
  readonly #fingerprint: string;
  readonly #encodings: readonly Encoding[];
  readonly #compressed: Partial<Record<Encoding, Promise<Uint8Array>>> = {};

  constructor(name: string, content: Uint8Array) {
    const type = TYPES[extname(name)];
    if (!type) throw new Error(`The type of "${name}" is not known`);
    this.content = content;
    this.#fingerprint = fingerprint(content);
    this.#encodings = type === "image/png" ? [] : ["br", "gzip"];
    this.#headers = {
      "Content-Type": type,
      "Cache-Control": name.includes(this.#fingerprint)
        ? "max-age=31536000, immutable"
        : "no-cache",
      // Weak, because it stands for all encodings.
      "ETag": `W/"${this.#fingerprint}"`,
      "Vary": "Accept-Encoding",
    };
  }

  async answer({ headers: asked }: HttpRequest, extra: object): Promise<HttpResponse> {
    const headers = { ...this.#headers, ...extra };
    if (asked["if-none-match"]?.includes(this.#fingerprint)) return { status: 304, headers };
    const accepted = `${asked["accept-encoding"]}`.split(",")
      .filter((entry) => !/;\s*q=0(?:\.0*)?\s*$/.test(entry))
      .map((entry) => entry.split(";")[0]!.trim());
    const encoding = this.#encodings.find((it) => accepted.includes(it));
    if (!encoding) return { status: 200, headers, body: this.content };
    const body = await (this.#compressed[encoding] ??= COMPRESSORS[encoding](this.content));
    return { status: 200, headers: { ...headers, "Content-Encoding": encoding }, body };
  }
}
