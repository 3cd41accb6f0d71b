import type { ByteString } from "../protocol/bytes.ts";
import { isHashed, parsePasswordHash } from "../protocol/password_hash.ts";
import { type Option, secret } from "./option.ts";

/** A password that the daemon checks, and which may therefore be hashed. */
export function checkedPassword(key: string, doc: string): Option<ByteString> {
  return {
    ...secret(key, `${doc} May be a hash from \`denircd hash\`.`),
    parse(written, { fail }) {
      try {
        if (isHashed(written)) parsePasswordHash(written);
      } catch (error) {
        fail(`is not a usable hash: ${(error as Error).message}`);
      }
      return written;
    },
  };
}

/** A password that the daemon sends. */
export function sentPassword(key: string, doc: string): Option<ByteString> {
  return {
    ...secret(key, doc),
    parse(written, { fail }) {
      if (isHashed(written)) {
        fail('is sent, so it can\'t be a hash: "MyPassword" is the one checked');
      }
      return written;
    },
  };
}
