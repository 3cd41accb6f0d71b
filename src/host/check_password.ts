import { addressBlock } from "../protocol/address.ts";
import { type ByteString, fromOctets, toOctets } from "../protocol/bytes.ts";
import { JobQueue } from "../protocol/job_queue.ts";
import { isHashed, parsePasswordHash, sameSecret } from "../protocol/password_hash.ts";
import { argon2id } from "./argon2.ts";

/** The result of a check. "busy" says nothing about the password: too many others were waiting. */
export type PasswordVerdict = "right" | "wrong" | "busy";

export const MAX_WAITING_CHECKS = 256;
export const MAX_CHECKS_PER_ADDRESS = 8;
const MAX_REMEMBERED = 1024;

/**
 * For each configured hash, a SHA-256 digest of the password that has matched it. Many users who
 * share a password then cost one Argon2 hash, and a flood of guesses does not delay them.
 */
const remembered = new Map<ByteString, ByteString>();

// One hash at a time in the whole process, which bounds its memory and leaves a core for chat.
const queue = new JobQueue(1, MAX_WAITING_CHECKS - 1);
/**
 * The running checks by that digest, so that those who give the same password wait for the same
 * hash.
 */
const waiting = new Map<ByteString, { block: string; check: Promise<PasswordVerdict> }>();

/** Compares with a configured password, plain or hashed, in a time that gives none of it away. */
export async function checkPassword(
  expected: ByteString,
  given: ByteString,
  address: string,
): Promise<PasswordVerdict> {
  if (!isHashed(expected)) return verdict(sameSecret(expected, given));
  const salted = new Uint8Array(toOctets(`${expected} ${given}`));
  const quick = fromOctets(new Uint8Array(await crypto.subtle.digest("SHA-256", salted)));
  const known = recall(expected, quick) ?? waiting.get(quick)?.check;
  if (known) return known;
  const block = addressBlock(address);
  const own = [...waiting.values()].filter((it) => it.block === block).length;
  if (own >= MAX_CHECKS_PER_ADDRESS) return "busy";

  const check = queue.tryRun(() => recall(expected, quick) ?? compute(expected, given, quick))
    ?.finally(() => waiting.delete(quick));
  if (!check) return "busy";
  waiting.set(quick, { block, check });
  return check;
}

function recall(expected: ByteString, quick: ByteString): PasswordVerdict | undefined {
  const right = remembered.get(expected);
  return right === undefined ? undefined : verdict(sameSecret(right, quick));
}

async function compute(
  expected: ByteString,
  given: ByteString,
  quick: ByteString,
): Promise<PasswordVerdict> {
  const hash = parsePasswordHash(expected);
  const digest = await argon2id(given, hash, hash.digest.length);
  if (!sameSecret(fromOctets(hash.digest), fromOctets(digest))) return "wrong";
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(expected, quick);
  return "right";
}

function verdict(matches: boolean): PasswordVerdict {
  return matches ? "right" : "wrong";
}
