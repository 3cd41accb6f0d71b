import type { Ircd } from "../../commands/ircd.ts";
import type { Config } from "../../config/config.ts";
import { isOwnOrigin, uploadsUrl } from "../../config/web_address.ts";
import { reasonOf } from "../../log/error_text.ts";
import {
  BrokenRequest,
  type HttpRequest,
  type HttpResponse,
  plainText,
  refuseMethod,
} from "../../net/http/messages.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import { authenticate } from "./authenticate.ts";
import { download, NO_SUCH_FILE } from "./download.ts";
import type { Expiry } from "./expiry.ts";
import { inlineTypeOf, nameFor, percentDecoded } from "./file_names.ts";
import { linkPath, newToken, tokenIn } from "./upload.ts";
import type { Excess, Quota, UploadFolder } from "./upload_folder.ts";

export const MIB = 2 ** 20;
export const MAX_AVATAR_BYTES = MIB;
/** Beneath the address for uploads. */
const AVATAR_PATH = "avatar";

const TOO_MUCH: Readonly<Record<Excess, (quota: Quota) => HttpResponse>> = {
  file: ({ file }) => plainText(413, `The file is larger than ${file / MIB} MiB`),
  account: ({ account }) =>
    plainText(413, `Your files would take more than ${account / MIB} MiB. Delete some first`),
  total: () => plainText(507, "The server has no room for more files"),
};

/** The HTTP side of uploads: POST to store a file, GET to fetch it, and DELETE. */
export class UploadSite {
  constructor(
    private readonly host: Ircd,
    private readonly folder: UploadFolder,
    private readonly expiry: Expiry,
  ) {}

  /** `path` is what follows the address for uploads. */
  async answer(request: HttpRequest, path: string): Promise<HttpResponse> {
    const response = await this.#route(request, path);
    const headers = { ...response.headers, ...crossOriginHeaders(this.host.config, request) };
    return { ...response, headers };
  }

  async #route(request: HttpRequest, path: string): Promise<HttpResponse> {
    const isForNew = path === "" || path === AVATAR_PATH;
    const methods = isForNew ? ["OPTIONS", "POST"] : ["OPTIONS", "GET", "HEAD", "DELETE"];
    const refusal = refuseMethod(request, methods);
    if (refusal) return refusal;
    if (request.method === "OPTIONS") {
      const accepted = isForNew ? { "Accept-Post": path ? "image/*" : "*/*" } : undefined;
      return { status: 204, headers: { Allow: methods.join(", "), ...accepted } };
    }
    if (isForNew) return await this.#store(request, path === AVATAR_PATH);

    const upload = this.folder.get(tokenIn(path));
    // The name must be right too, or a link could pass a file off as another kind.
    const isNamed = upload && percentDecoded(path) === `${upload.token}/${upload.name}`;
    if (!isNamed || await this.expiry.isOver(upload)) return NO_SUCH_FILE;
    if (request.method !== "DELETE") return await download(this.folder, upload, request);
    const account = await authenticate(this.host, request);
    if ("status" in account) return account;
    if (account.id !== upload.owner) return plainText(403, "That file is not yours");
    await this.folder.remove(upload);
    return { status: 204 };
  }

  async #store(request: HttpRequest, isAvatar: boolean): Promise<HttpResponse> {
    const { host, folder } = this;
    const account = await authenticate(host, request);
    if ("status" in account) return account;
    const label = {
      token: newToken(),
      owner: account.id,
      name: nameFor(request.headers),
      isAvatar,
    };
    if (isAvatar && !inlineTypeOf(label.name)?.startsWith("image/")) {
      return plainText(415, "An avatar must be a PNG, JPEG, GIF, WebP or AVIF picture");
    }
    const quota = quotaOf(host.config, isAvatar);
    const announced = Number(request.headers["content-length"] ?? 0);
    try {
      const upload = folder.excess(account.id, quota, announced) ??
        await folder.write(label, request.body(), quota, host.clock.now());
      if (typeof upload === "string") return TOO_MUCH[upload](quota);
      if (isAvatar) await this.#removeOldAvatars(account.id);
    } catch (error) {
      if (error instanceof BrokenRequest) throw error;
      host.log.error(`Can't store an upload: ${reasonOf(error)}`);
      return plainText(507, "The server can't store files just now");
    }
    const link = uploadsUrl(host.config) + linkPath(label);
    return plainText(201, link, { Location: link });
  }

  async #removeOldAvatars(owner: ByteString): Promise<void> {
    const avatars = this.folder.all().filter((it) => it.isAvatar && it.owner === owner);
    await Promise.all(avatars.slice(0, -1).map((old) => this.folder.remove(old)));
  }
}

function quotaOf({ uploads }: Config, isAvatar: boolean): Quota {
  return {
    file: isAvatar ? MAX_AVATAR_BYTES : uploads.maxFileMiB * MIB,
    account: uploads.maxAccountMiB * MIB,
    total: uploads.maxTotalMiB * MIB,
  };
}

/** A page that may open the WebSocket may upload too, from wherever it is served. */
function crossOriginHeaders(config: Config, { headers }: HttpRequest): HttpResponse["headers"] {
  const { origin, host } = headers;
  const isAllowed = origin !== undefined && (isOwnOrigin(config, origin, host) ||
    config.webSocket.origins.some((mask) => matchesMask(mask, origin)));
  if (!isAllowed) return { Vary: "Origin" };
  return {
    "Vary": "Origin",
    "Access-Control-Allow-Origin": origin,
    "Access-Control-Allow-Credentials": "true",
    "Access-Control-Allow-Methods": "POST, DELETE",
    "Access-Control-Allow-Headers": "Authorization, Content-Disposition, Content-Type",
    "Access-Control-Expose-Headers": "Location",
  };
}
