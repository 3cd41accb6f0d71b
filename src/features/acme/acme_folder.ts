import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { reasonOf } from "../../log/error_text.ts";
import { writeAll } from "../../net/stream.ts";
import { type OwnCertificate, parseOwnCertificate } from "../../net/tls/own_certificate.ts";
import { PemFile } from "../../net/tls/pem_file.ts";
import type { Text } from "../../protocol/bytes.ts";
import { newKey } from "./order.ts";

const CERTIFICATE = "certificate.pem";
const ACCOUNT_KEY = "account.pem";

/**
 * The account's key and the certificate on the disk. Each authority has a subfolder, so that what a
 * staging authority issued is not taken for the real one's.
 */
export class AcmeFolder {
  readonly path: Text;

  /** `root` is where the process will have its root, if it isn't there yet. */
  constructor({ folder, directory }: Config["acme"], root = "") {
    const { host, pathname } = new URL(directory);
    this.path = join(root, folder, (host + pathname).replace(/[^\w.-]+/g, "_"));
  }

  /** Undefined if there is none yet. */
  async readCertificate(): Promise<OwnCertificate | undefined> {
    const text = await this.#read(CERTIFICATE);
    return text === undefined ? undefined : parseCertificate(join(this.path, CERTIFICATE), text);
  }

  /** The chain and its key are one file, so that a crash can't leave a pair that doesn't match. */
  writeCertificate({ cert, key }: OwnCertificate): Promise<void> {
    return this.#write(CERTIFICATE, `${cert}\n${key}`);
  }

  /**
   * The account's key, made if need be. It is written each time: a folder that takes no files then
   * fails before the order, and not after it has used up one of the few that an authority allows.
   */
  async accountKey(): Promise<string> {
    const key = await this.#read(ACCOUNT_KEY) ?? await newKey();
    await this.#write(ACCOUNT_KEY, key);
    return key;
  }

  async #read(name: string): Promise<string | undefined> {
    const path = join(this.path, name);
    try {
      return await Deno.readTextFile(path);
    } catch (cause) {
      if (cause instanceof Deno.errors.NotFound) return undefined;
      throw new Error(`Can't read ${path}: ${reasonOf(cause)}`, { cause });
    }
  }

  async #write(name: string, text: string): Promise<void> {
    const path = join(this.path, name);
    const unfinished = `${path}.part`;
    try {
      await Deno.mkdir(this.path, { recursive: true, mode: 0o700 });
      {
        using file = await Deno.open(unfinished, OPEN_PRIVATE);
        await writeAll(file, new TextEncoder().encode(text));
        await file.sync();
      }
      await Deno.rename(unfinished, path);
    } catch (cause) {
      await Deno.remove(unfinished).catch(() => {});
      throw new Error(`Can't write ${path}: ${reasonOf(cause)}`, { cause });
    }
  }
}

const OPEN_PRIVATE = { write: true, create: true, truncate: true, mode: 0o600 };

/** Reads a PEM text that holds a chain and its key. `name` says in errors where it is from. */
export function parseCertificate(name: string, text: string): Promise<OwnCertificate> {
  const file = new PemFile(name, text);
  return parseOwnCertificate(file, file, "");
}
