import { Buffer } from "node:buffer";
import type { ByteString } from "../protocol/bytes.ts";

/** 96 random bits as 16 characters of `A-Za-z0-9_-`: it never repeats, and needs no counter. */
export function randomToken(): ByteString {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(12))).toString("base64url");
}
