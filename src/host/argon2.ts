import { type ByteString, toOctets } from "../protocol/bytes.ts";
import { formatPasswordHash, type PasswordHash } from "../protocol/password_hash.ts";

/** The smallest of OWASP's recommendations that has two passes: 19 MiB. */
const COST = { memory: 19 * 1024, passes: 2, parallelism: 1 };
const SALT_BYTES = 16;
const DIGEST_BYTES = 32;

/** Computes an Argon2id digest, on one of the runtime's threads. */
export async function argon2id(
  password: ByteString,
  { memory, passes, parallelism, salt }: Omit<PasswordHash, "digest">,
  bytes: number,
): Promise<Uint8Array<ArrayBuffer>> {
  const name = "Argon2id";
  // The typings don't know this format yet.
  const format = "raw-secret" as "raw";
  const secret = new Uint8Array(toOctets(password));
  const key = await crypto.subtle.importKey(format, secret, name, false, ["deriveBits"]);
  const algorithm = { name, nonce: salt, memory, passes, parallelism };
  return new Uint8Array(await crypto.subtle.deriveBits(algorithm, key, bytes * 8));
}

/** Hashes a password with a new salt, in the form that the configuration takes. */
export async function hashPassword(password: ByteString): Promise<string> {
  const settings = { ...COST, salt: crypto.getRandomValues(new Uint8Array(SALT_BYTES)) };
  const digest = await argon2id(password, settings, DIGEST_BYTES);
  return formatPasswordHash({ ...settings, digest });
}
