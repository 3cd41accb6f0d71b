import { timingSafeEqual } from "node:crypto";
import { type ByteString, fromOctets, fromText, toOctets, toText } from "../protocol/bytes.ts";
import { JobQueue } from "../protocol/job_queue.ts";
import { StoreError } from "./store_error.ts";

/** What SCRAM-SHA-256 (RFC 7677) keeps of a password. PLAIN is checked against the same. */
export interface Credentials {
  readonly salt: ByteString;
  readonly iterations: number;
  readonly storedKey: ByteString;
  readonly serverKey: ByteString;
}

/** OWASP's figure for PBKDF2 with SHA-256. */
const ITERATIONS = 600_000;
const SALT_BYTES = 16;
const MAX_RUNNING = Math.min(4, Math.max(1, navigator.hardwareConcurrency - 1));
export const MAX_WAITING_HASHES = 64;

const octets = (bytes: ByteString) => new Uint8Array(toOctets(bytes));
const bytesOf = (buffer: ArrayBuffer) => fromOctets(new Uint8Array(buffer));

async function hmac(key: ByteString, data: ByteString): Promise<ByteString> {
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const imported = await crypto.subtle.importKey("raw", octets(key), algorithm, false, ["sign"]);
  return bytesOf(await crypto.subtle.sign("HMAC", imported, octets(data)));
}

/** The server's signature of a SCRAM exchange, if the client's proof of it holds. */
export async function checkProof(
  { storedKey, serverKey }: Credentials,
  transcript: ByteString,
  proof: ByteString,
): Promise<ByteString | undefined> {
  const signature = await hmac(storedKey, transcript);
  const clientKey = fromOctets(octets(proof).map((byte, at) => byte ^ signature.charCodeAt(at)));
  return sameKey(await sha256(clientKey), storedKey) ? hmac(serverKey, transcript) : undefined;
}

async function sha256(data: ByteString): Promise<ByteString> {
  return bytesOf(await crypto.subtle.digest("SHA-256", octets(data)));
}

function sameKey(a: ByteString, b: ByteString): boolean {
  return a.length === b.length && timingSafeEqual(octets(a), octets(b));
}

/** SCRAM clients normalise a password (SASLprep) before they hash it. Other bytes stay as sent. */
function normalize(password: ByteString): ByteString {
  const text = toText(password);
  return fromText(text) === password ? fromText(text.normalize("NFKC")) : password;
}

async function derive(
  password: ByteString,
  salt: ByteString,
  iterations: number,
): Promise<Credentials> {
  const secret = octets(normalize(password));
  const key = await crypto.subtle.importKey("raw", secret, "PBKDF2", false, ["deriveBits"]);
  const algorithm = { name: "PBKDF2", hash: "SHA-256", salt: octets(salt), iterations };
  const salted = bytesOf(await crypto.subtle.deriveBits(algorithm, key, 256));
  const storedKey = await sha256(await hmac(salted, "Client Key"));
  return { salt, iterations, storedKey, serverKey: await hmac(salted, "Server Key") };
}

/** Hashes passwords off the event loop, a few at a time. Past its queue it throws `StoreError`. */
export class Hasher {
  readonly #queue = new JobQueue(MAX_RUNNING, MAX_WAITING_HASHES);

  constructor(private readonly secret: ByteString, private readonly iterations = ITERATIONS) {}

  hash(password: ByteString): Promise<Credentials> {
    const salt = fromOctets(crypto.getRandomValues(new Uint8Array(SALT_BYTES)));
    return this.#inTurn(() => derive(password, salt, this.iterations));
  }

  async verify(credentials: Credentials, password: ByteString): Promise<boolean> {
    const { salt, iterations, storedKey } = credentials;
    const derived = await this.#inTurn(() => derive(password, salt, iterations));
    return sameKey(derived.storedKey, storedKey);
  }

  /**
   * Made-up credentials for a name that has no account. Like real ones they stay the same and are
   * slow to check, but no password matches them.
   */
  async decoy(foldedName: ByteString): Promise<Credentials> {
    const salt = (await hmac(this.secret, foldedName)).slice(0, SALT_BYTES);
    const key = "\0".repeat(32);
    return { salt, iterations: this.iterations, storedKey: key, serverKey: key };
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.tryRun(work) ??
      Promise.reject(new StoreError("too many passwords are waiting to be checked"));
  }
}
