import type { FeatureCode, FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import { hasWebPorts } from "../../config/web_address.ts";
import { reasonOf } from "../../log/error_text.ts";
import { type HttpRequest, type HttpResponse, refuseMethod } from "../../net/http/messages.ts";
import { toText } from "../../protocol/bytes.ts";
import { Asset } from "./asset.ts";
import { buildClient, BUILT_CLIENT, readFolder } from "./build_client.ts";

/** Nothing inline, and nothing from another host. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' blob:",
  "media-src 'self'",
  "connect-src 'self'",
  "manifest-src 'self'",
  "worker-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

const HEADERS = { "Content-Security-Policy": POLICY, "Cross-Origin-Opener-Policy": "same-origin" };

const MANIFEST = "manifest.webmanifest";

/** By path. Kept for the process, as a RESTART inside a chroot could not load them again. */
let assets: ReadonlyMap<string, Asset> | undefined;

/** Loads the client's files before any chroot, and serves them from memory. */
export class WebFeature implements FeatureCode {
  async prepare(config: Config): Promise<undefined> {
    if (hasWebPorts(config)) assets ??= await loadAssets();
    return undefined;
  }

  start(host: Pick<FeatureHost, "config">): RunningFeature {
    return {
      answerHttp: (request) =>
        redirectToTls(host.config, request) ?? serveAsset(host.config, request),
    };
  }
}

async function loadAssets(): Promise<Map<string, Asset>> {
  try {
    const files = Deno.build.standalone ? await readFolder(BUILT_CLIENT) : await buildClient();
    const pathOf = (name: string) => name === "index.html" ? "/" : `/${name}`;
    return new Map([...files].map(([name, content]) => [pathOf(name), new Asset(name, content)]));
  } catch (cause) {
    throw new Error(`Can't load the web client: ${reasonOf(cause)}`, { cause });
  }
}

function serveAsset(
  config: Config,
  request: HttpRequest,
): HttpResponse | Promise<HttpResponse> | undefined {
  const found = assets?.get(request.path);
  const asset = found && request.path === `/${MANIFEST}` ? namedManifest(found, config) : found;
  return asset && (refuseMethod(request, ["GET", "HEAD"]) ?? asset.answer(request, HEADERS));
}

/** The manifest that names the installed app after the network, which a reload may rename. */
function namedManifest({ content }: Asset, { global }: Config): Asset {
  const manifest = JSON.parse(new TextDecoder().decode(content));
  const name = toText(global.network || global.name);
  return new Asset(MANIFEST, new TextEncoder().encode(JSON.stringify({ ...manifest, name })));
}

/** Only with `SSLPorts`: behind a proxy that ends TLS and doesn't say so, this would be a loop. */
function redirectToTls(config: Config, { secure, path }: HttpRequest): HttpResponse | undefined {
  const { url, sslPorts } = config.web;
  if (secure || sslPorts.length === 0 || !url.startsWith("https:")) return undefined;
  return { status: 307, headers: { Location: url + path.slice(1) } };
}
