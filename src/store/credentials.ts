import { createHash, timingSafeEqual } from "node:crypto";
import {
  type ByteString,
  fromOctets,
  fromText,
  isUtf8,
  toOctets,
  toText,
} from "../protocol/bytes.ts";
import { JobQueue } from "../protocol/job_queue.ts";
import { StoreError } from "./store_error.ts";

/** The two keys that SCRAM-SHA-256 (RFC 7677) keeps of a password. */
export interface Keys {
  readonly storedKey: ByteString;
  readonly serverKey: ByteString;
}

/** What is kept of a password, as SASLprep prepares it. PLAIN is checked against the same. */
export interface Credentials extends Keys {
  readonly salt: ByteString;
  readonly iterations: number;
  /**
   * The keys of the password as it was typed, where SASLprep changes it. Some SCRAM clients, such as
   * WeeChat, don't prepare a password.
   */
  readonly rawKeys?: Keys | undefined;
}

/**
 * The result of a check. "outdated" is a right password for which hashing again would give other
 * keys.
 */
type KeysVerdict = "right" | "outdated" | "wrong";

const SALT_BYTES = 16;
export const MAX_WAITING_HASHES = 10_000;

const octets = (bytes: ByteString) => new Uint8Array(toOctets(bytes));
const bytesOf = (buffer: ArrayBuffer) => fromOctets(new Uint8Array(buffer));

async function hmac(key: ByteString, data: ByteString): Promise<ByteString> {
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const imported = await crypto.subtle.importKey("raw", octets(key), algorithm, false, ["sign"]);
  return bytesOf(await crypto.subtle.sign("HMAC", imported, octets(data)));
}

/** The server's signature of a SCRAM exchange, if the client's proof of it holds. */
export async function checkProof(
  credentials: Credentials,
  transcript: ByteString,
  proof: ByteString,
): Promise<ByteString | undefined> {
  for (const { storedKey, serverKey } of [credentials, credentials.rawKeys ?? credentials]) {
    const signature = await hmac(storedKey, transcript);
    const clientKey = fromOctets(octets(proof).map((byte, at) => byte ^ signature.charCodeAt(at)));
    if (sameKey(await sha256(clientKey), storedKey)) return hmac(serverKey, transcript);
  }
  return undefined;
}

async function sha256(data: ByteString): Promise<ByteString> {
  return bytesOf(await crypto.subtle.digest("SHA-256", octets(data)));
}

function sameKey(a: ByteString, b: ByteString): boolean {
  return a.length === b.length && timingSafeEqual(octets(a), octets(b));
}

/**
 * The forms in which a password is hashed. `prepared` is SASLprep's. `normalized` is only Unicode's
 * NFKC, from which the keys of format 1 were made, and it stands in where SASLprep refuses. Bytes
 * that are not UTF-8 stay as they were sent.
 */
async function formsOf(
  password: ByteString,
): Promise<Record<"prepared" | "normalized", ByteString>> {
  if (!/[\x80-\xff]/.test(password) || !isUtf8(password)) {
    return { prepared: password, normalized: password };
  }
  const { saslPrep } = await import("./sasl_prep.ts");
  const text = toText(password);
  const normalized = text.normalize("NFKC");
  return { prepared: fromText(saslPrep(text) ?? normalized), normalized: fromText(normalized) };
}

async function deriveKeys(form: ByteString, salt: ByteString, iterations: number): Promise<Keys> {
  const key = await crypto.subtle.importKey("raw", octets(form), "PBKDF2", false, ["deriveBits"]);
  const algorithm = { name: "PBKDF2", hash: "SHA-256", salt: octets(salt), iterations };
  const salted = bytesOf(await crypto.subtle.deriveBits(algorithm, key, 256));
  const storedKey = await sha256(await hmac(salted, "Client Key"));
  return { storedKey, serverKey: await hmac(salted, "Server Key") };
}

/**
 * Hashes passwords off the event loop, one on each core. Clients take turns by their `client`, an
 * address, so that a crowd from one doesn't hold up the others. Past its queue it throws `StoreError`.
 */
export class Hasher {
  readonly #queue = new JobQueue(navigator.hardwareConcurrency, MAX_WAITING_HASHES);

  /** `iterations` is asked at each use, since a reload may change it. */
  constructor(private readonly secret: ByteString, private readonly iterations: () => number) {}

  /** A new password gets a new salt. Keys that are only renewed keep theirs. */
  hash(password: ByteString, client = "", salt = newSalt()): Promise<Credentials> {
    return this.#inTurn(client, async () => {
      const iterations = this.iterations();
      const { prepared } = await formsOf(password);
      const keys = await deriveKeys(prepared, salt, iterations);
      const rawKeys = prepared === password
        ? undefined
        : await deriveKeys(password, salt, iterations);
      return { salt, iterations, ...keys, rawKeys };
    });
  }

  verify(credentials: Credentials, password: ByteString, client = ""): Promise<KeysVerdict> {
    const { salt, iterations, storedKey, rawKeys } = credentials;
    const fits = async (form: ByteString): Promise<boolean> =>
      sameKey((await deriveKeys(form, salt, iterations)).storedKey, storedKey);
    return this.#inTurn(client, async () => {
      const { prepared, normalized } = await formsOf(password);
      if (await fits(prepared)) {
        const lacksRawKeys = prepared !== password && !rawKeys;
        return lacksRawKeys || iterations !== this.iterations() ? "outdated" : "right";
      }
      return normalized !== prepared && await fits(normalized) ? "outdated" : "wrong";
    });
  }

  /**
   * Made-up credentials for a name that has no account. Like real ones they stay the same and are
   * slow to check, but no password matches them.
   */
  async decoy(foldedName: ByteString): Promise<Credentials> {
    const salt = (await hmac(this.secret, foldedName)).slice(0, SALT_BYTES);
    const key = "\0".repeat(32);
    return { salt, iterations: this.iterations(), storedKey: key, serverKey: key };
  }

  #inTurn<T>(client: string, work: () => Promise<T>): Promise<T> {
    return this.#queue.tryRun(work, client) ??
      Promise.reject(new StoreError("too many passwords are waiting to be checked"));
  }
}

function newSalt(): ByteString {
  return fromOctets(crypto.getRandomValues(new Uint8Array(SALT_BYTES)));
}

/** What is stored of a token or a mailed code. They are too random to need a salt or a slow hash. */
export function digestOf(secret: ByteString): ByteString {
  return createHash("sha256").update(secret, "latin1").digest("hex");
}
