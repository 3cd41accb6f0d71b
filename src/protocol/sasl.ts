// The framing of AUTHENTICATE, which the daemon and the web client share.

import type { ByteString } from "./bytes.ts";

/** The longest parameter of AUTHENTICATE. One of just this length says that more follows. */
export const CHUNK_BYTES = 400;

export function decodeBase64(encoded: ByteString): ByteString | undefined {
  try {
    return atob(encoded);
  } catch {
    return undefined;
  }
}

/** The parameters of the AUTHENTICATE lines that carry a challenge or a response. */
export function toChunks(message: ByteString): ByteString[] {
  const encoded = btoa(message);
  const chunks: ByteString[] = [];
  for (let start = 0; start <= encoded.length; start += CHUNK_BYTES) {
    chunks.push(encoded.slice(start, start + CHUNK_BYTES) || "+");
  }
  return chunks;
}

/** Whether a FAIL refuses a login only for the moment, so that the same secret may work later. */
export function isTemporaryRefusal(code: ByteString): boolean {
  return code === "TEMPORARILY_UNAVAILABLE" || code === "RATE_LIMITED";
}
