import type { FeatureHost } from "../../commands/feature.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { DAY_MS } from "../../protocol/duration.ts";
import { ifQuick } from "../../store/store_error.ts";
import type { Upload } from "./upload.ts";
import type { UploadFolder } from "./upload_folder.ts";

export const SWEEP_MS = 60_000;

/**
 * How long the files of accounts that were unknown at the start are kept. After a start with the
 * wrong database every account seems deleted, and the administrator needs time to notice.
 */
export const GRACE_MS = DAY_MS;

type ExpiryHost = Pick<FeatureHost, "accounts" | "clock" | "config" | "log">;

/** Ends the uploads that are too old, and those whose account has been deleted. */
export class Expiry {
  readonly #host: ExpiryHost;
  readonly #folder: UploadFolder;
  readonly #graceEnds: number;
  /** The owners that the database lacked at the start. */
  #unknownAtStart: ReadonlySet<ByteString> = new Set();

  static async start(host: ExpiryHost, folder: UploadFolder): Promise<Expiry> {
    const expiry = new Expiry(host, folder);
    const unknown = expiry.#unknownAtStart = await expiry.#deleted(folder.owners());
    if (unknown.size > 0) {
      host.log.warn(
        `The uploads of ${unknown.size} account(s) that the database lacks will be deleted in a day`,
      );
    }
    return expiry;
  }

  private constructor(host: ExpiryHost, folder: UploadFolder) {
    this.#host = host;
    this.#folder = folder;
    this.#graceEnds = host.clock.now() + GRACE_MS;
  }

  /**
   * Whether a file is due to be deleted by the next sweep. While the store fails, its account is
   * taken to exist.
   */
  async isOver(upload: Upload): Promise<boolean> {
    if (this.#isTooOld(upload)) return true;
    return (await ifQuick(this.#deleted([upload.owner]), () => new Set())).size > 0;
  }

  /** Deletes all that is over. What it can't delete, the next sweep tries again. */
  async sweep(): Promise<void> {
    const deleted = await ifQuick(this.#deleted(this.#folder.owners()), () => new Set());
    if (this.#host.clock.now() < this.#graceEnds) {
      for (const owner of this.#unknownAtStart) deleted.delete(owner);
    }
    let failure: unknown;
    for (const upload of this.#folder.all()) {
      if (!this.#isTooOld(upload) && !deleted.has(upload.owner)) continue;
      await this.#folder.remove(upload).catch((error) => failure = error);
    }
    if (failure) this.#host.log.error(`Can't delete an upload: ${reasonOf(failure)}`);
  }

  #isTooOld({ isAvatar, time }: Upload): boolean {
    const days = this.#host.config.uploads.retentionDays;
    return days > 0 && !isAvatar && time + days * DAY_MS <= this.#host.clock.now();
  }

  async #deleted(owners: ByteString[]): Promise<Set<ByteString>> {
    const existing = await this.#host.accounts!.findAll(owners);
    return new Set(owners.filter((owner) => !existing.has(owner)));
  }
}
