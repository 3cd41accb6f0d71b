import type { ByteString } from "../../../protocol/bytes.ts";

/** The longest parameter of AUTHENTICATE. One of just this length says that more follows. */
export const CHUNK_BYTES = 400;

export function decodeBase64(encoded: ByteString): ByteString | undefined {
  try {
    return atob(encoded);
  } catch {
    return undefined;
  }
}

/** The parameters of the AUTHENTICATE lines that carry a challenge. */
export function toChunks(challenge: ByteString): ByteString[] {
  const encoded = btoa(challenge);
  const chunks: ByteString[] = [];
  for (let start = 0; start <= encoded.length; start += CHUNK_BYTES) {
    chunks.push(encoded.slice(start, start + CHUNK_BYTES) || "+");
  }
  return chunks;
}
