import { join, resolve } from "node:path";
import { writeAll } from "../../net/stream.ts";
import type { ByteString, Text } from "../../protocol/bytes.ts";
import { addToCount, addToSet, removeFromSet } from "../../protocol/maps.ts";
import { diskName, type Label, parseDiskName, type Upload } from "./upload.ts";

/** What a file counts for at least, so that the limits of size bound the number of files too. */
export const MIN_CHARGE_BYTES = 64 * 1024;

const UNFINISHED = /^[\da-f]{32}\.part$/;

/** Sizes in bytes. */
export interface Quota {
  readonly file: number;
  readonly account: number;
  readonly total: number;
}

/** The limit that an upload would pass. */
export type Excess = keyof Quota;

/**
 * The uploads on the disk, and their index in memory. The names of the files say all there is to
 * know, so no database can disagree with the folder. Files with other names are left alone.
 */
export class UploadFolder {
  readonly #path: Text;
  readonly #byToken = new Map<string, Upload>();
  readonly #byOwner = new Map<ByteString, Set<Upload>>();
  /** The bytes of each account, with those of uploads that are under way. */
  readonly #charged = new Map<ByteString, number>();
  #total = 0;

  /** Creates the folder or reads it, and deletes what a crash has left unfinished. */
  static async open(path: Text): Promise<UploadFolder> {
    const folder = new UploadFolder(resolve(path));
    await Deno.mkdir(path, { recursive: true, mode: 0o700 });
    for await (const { name, isFile } of Deno.readDir(path)) {
      if (isFile && UNFINISHED.test(name)) await Deno.remove(join(path, name));
      const label = isFile && parseDiskName(name);
      if (!label) continue;
      const { size, mtime } = Deno.statSync(join(path, name));
      folder.#add({ ...label, size, time: mtime?.getTime() ?? 0 });
    }
    return folder;
  }

  private constructor(path: Text) {
    this.#path = path;
  }

  get(token: string | undefined): Upload | undefined {
    return this.#byToken.get(token ?? "");
  }

  /** All files. Those that were uploaded since the start come last, the newest at the end. */
  all(): Upload[] {
    return [...this.#byToken.values()];
  }

  /** An account's files, newest first. */
  of(owner: ByteString): Upload[] {
    return [...this.#byOwner.get(owner) ?? []].sort((a, b) => b.time - a.time);
  }

  /** The ids of the accounts that have files. */
  owners(): ByteString[] {
    return [...this.#charged.keys()];
  }

  chargedTo(owner: ByteString): number {
    return this.#charged.get(owner) ?? 0;
  }

  /** The limit that a file of `size` passes, where `charged` of it has been counted already. */
  excess(owner: ByteString, quota: Quota, size: number, charged = 0): Excess | undefined {
    const more = chargeFor(size) - charged;
    if (size > quota.file) return "file";
    if (this.chargedTo(owner) + more > quota.account) return "account";
    return this.#total + more > quota.total ? "total" : undefined;
  }

  /**
   * Writes a file as its bytes arrive, and counts them as they do, so that uploads side by side
   * can't pass a limit together. Unless it resolves to the upload, nothing is left behind.
   */
  async write(
    label: Label,
    body: AsyncIterable<Uint8Array>,
    quota: Quota,
    time: number,
  ): Promise<Upload | Excess> {
    const unfinished = join(this.#path, `${label.token}.part`);
    let size = 0;
    let charged = 0;
    const grow = (bytes: number): Excess | undefined => {
      const excess = this.excess(label.owner, quota, size += bytes, charged);
      // A refused upload gives its bytes back at once, so that one beside it isn't refused too.
      const due = excess ? 0 : chargeFor(size);
      this.#charge(label.owner, due - charged);
      charged = due;
      return excess;
    };
    try {
      let excess = grow(0);
      if (excess) return excess;
      {
        using file = await Deno.open(unfinished, { write: true, createNew: true, mode: 0o600 });
        for await (const chunk of body) {
          if ((excess = grow(chunk.length))) return excess;
          await writeAll(file, chunk);
        }
        await file.utime(new Date(time), new Date(time));
        await file.sync();
      }
      await Deno.rename(unfinished, this.#pathOf(label));
      return this.#add({ ...label, size, time });
    } finally {
      this.#charge(label.owner, -charged);
      // If this fails too, the next start deletes it.
      await Deno.remove(unfinished).catch(() => {});
    }
  }

  /** Undefined if the file is gone, as when the administrator has deleted it by hand. */
  async open(upload: Upload): Promise<Deno.FsFile | undefined> {
    const file = await Deno.open(this.#pathOf(upload)).catch(unlessAbsent);
    if (!file) this.#forget(upload);
    return file;
  }

  async remove(upload: Upload): Promise<void> {
    await Deno.remove(this.#pathOf(upload)).catch(unlessAbsent);
    this.#forget(upload);
  }

  #pathOf(label: Label): Text {
    return join(this.#path, diskName(label));
  }

  #add(upload: Upload): Upload {
    this.#byToken.set(upload.token, upload);
    addToSet(this.#byOwner, upload.owner, upload);
    this.#charge(upload.owner, chargeFor(upload.size));
    return upload;
  }

  #forget({ token, owner, size }: Upload): void {
    const upload = this.#byToken.get(token);
    if (!upload) return;
    this.#byToken.delete(token);
    removeFromSet(this.#byOwner, owner, upload);
    this.#charge(owner, -chargeFor(size));
  }

  #charge(owner: ByteString, bytes: number): void {
    this.#total += bytes;
    addToCount(this.#charged, owner, bytes);
  }
}

function chargeFor(size: number): number {
  return Math.max(size, MIN_CHARGE_BYTES);
}

function unlessAbsent(error: unknown): undefined {
  if (error instanceof Deno.errors.NotFound) return undefined;
  throw error;
}
