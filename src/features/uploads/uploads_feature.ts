import type { Result } from "../../commands/command.ts";
import type { Context } from "../../commands/context.ts";
import type { FeatureCode, RunningFeature } from "../../commands/feature.ts";
import type { Ircd } from "../../commands/ircd.ts";
import type { Config } from "../../config/config.ts";
import { UPLOADS_PATH } from "../../config/web_address.ts";
import { failWith } from "../../log/error_text.ts";
import type { HttpRequest, HttpResponse } from "../../net/http/messages.ts";
import type { ByteString, Text } from "../../protocol/bytes.ts";
import type { Timer } from "../../state/clock.ts";
import { Expiry, SWEEP_MS } from "./expiry.ts";
import { UploadFolder } from "./upload_folder.ts";
import { UploadSite } from "./upload_site.ts";
import { runUploads } from "./uploads_command.ts";

/** Opens the folder once privileges have been dropped, and holds on to it until the daemon stops. */
export class UploadsCode implements FeatureCode<UploadsFeature> {
  /** As `prepare` saw it last: at a reload, `start` runs before the daemon takes the new settings. */
  #wanted: Text = "";
  #opened: Text | undefined;

  prepare({ uploads: { folder } }: Config): Promise<undefined> {
    this.#wanted = folder;
    const isSame = !folder || folder === (this.#opened ?? folder);
    if (isSame) return Promise.resolve(undefined);
    return Promise.reject(new Error('A new "Folder" in [Uploads] needs a restart'));
  }

  async start(host: Ircd): Promise<UploadsFeature> {
    const path = this.#wanted;
    const folder = await UploadFolder.open(path).catch(failWith(`Can't keep uploads in ${path}`));
    const expiry = await Expiry.start(host, folder);
    this.#opened = path;
    return new UploadsFeature(host, folder, expiry);
  }
}

/** The running feature: its route, its command and its sweeps. */
export class UploadsFeature implements RunningFeature {
  readonly #folder: UploadFolder;
  readonly #site: UploadSite;
  readonly #sweeper: Timer;

  constructor(host: Ircd, folder: UploadFolder, expiry: Expiry) {
    this.#folder = folder;
    this.#site = new UploadSite(host, folder, expiry);
    this.#sweeper = host.clock.every(SWEEP_MS, () => {
      if (host.config.uploads.folder) expiry.sweep().catch((error) => host.reportFault(error));
    });
  }

  answerHttp(request: HttpRequest): Promise<HttpResponse> | undefined {
    if (!`${request.path}/`.startsWith(UPLOADS_PATH)) return undefined;
    return this.#site.answer(request, request.path.slice(UPLOADS_PATH.length));
  }

  command(context: Context, params: readonly ByteString[]): Result {
    return runUploads(context, this.#folder, params);
  }

  stop(): void {
    this.#sweeper.cancel();
  }
}
