import type { ByteString } from "./bytes.ts";

/** An Argon2id hash, with all that it takes to compute it again. */
export interface PasswordHash {
  /** In KiB. */
  readonly memory: number;
  readonly passes: number;
  readonly parallelism: number;
  readonly salt: Uint8Array<ArrayBuffer>;
  readonly digest: Uint8Array<ArrayBuffer>;
}

const PHC = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),p=(\d+)\$([A-Za-z0-9+/]+)\$([A-Za-z0-9+/]+)$/;

/**
 * The highest costs that a hash may have. Any client can make the server compute one, so a typing
 * mistake in the configuration must not use up its memory or time.
 */
export const MAX_MEMORY = 256 * 1024;
export const MAX_PASSES = 16;
export const MAX_PARALLELISM = 16;

/** Whether it is meant as a hash. If so it is never a plain password, even when it is damaged. */
export function isHashed(password: string): boolean {
  return /^["']?\$argon2/i.test(password);
}

/** Reads the PHC string format, or throws an error that says what is wrong and quotes nothing. */
export function parsePasswordHash(text: string): PasswordHash {
  const [, m, t, p, salt64, digest64] = PHC.exec(text) ?? [];
  if (!salt64 || !digest64 || salt64.length % 4 === 1 || digest64.length % 4 === 1) {
    throw new Error("its form must be $argon2id$v=19$m=N,t=N,p=N$SALT$DIGEST");
  }
  const [memory, passes, parallelism] = [Number(m), Number(t), Number(p)];
  const [salt, digest] = [Uint8Array.fromBase64(salt64), Uint8Array.fromBase64(digest64)];
  requireWithin("p", parallelism, 1, MAX_PARALLELISM);
  requireWithin("t", passes, 1, MAX_PASSES);
  requireWithin("m", memory, 8 * parallelism, MAX_MEMORY);
  requireWithin("the bytes of its salt", salt.length, 8, 64);
  requireWithin("the bytes of its digest", digest.length, 16, 64);
  return { memory, passes, parallelism, salt, digest };
}

export function formatPasswordHash(hash: PasswordHash): string {
  const { memory, passes, parallelism, salt, digest } = hash;
  const encoded = [salt, digest].map((bytes) => bytes.toBase64({ omitPadding: true }));
  return ["$argon2id$v=19", `m=${memory},t=${passes},p=${parallelism}`, ...encoded].join("$");
}

function requireWithin(name: string, value: number, min: number, max: number): void {
  if (value < min || value > max) throw new Error(`${name} must be from ${min} to ${max}`);
}

/** Compares two secrets, in a time that depends only on the length of `given`. */
export function sameSecret(expected: ByteString, given: ByteString): boolean {
  let difference = expected.length ^ given.length;
  for (let index = 0; index < given.length; index++) {
    difference |= given.charCodeAt(index) ^ expected.charCodeAt(index % expected.length);
  }
  return difference === 0;
}
