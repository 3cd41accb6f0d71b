import { toText } from "../protocol/bytes.ts";
import type { Settings } from "./sections.ts";

const LOCAL_HOST = /^(?:localhost|[\d.]+|\[[\da-f:.]+\])$/;

/** Whether any port serves the web. */
export function hasWebPorts({ web }: Pick<Settings, "web">): boolean {
  return web.ports.length + web.sslPorts.length > 0;
}

/** The address that users open, ending in a slash. */
export function webUrl({ web, global }: Pick<Settings, "web" | "global">): URL {
  if (web.url) return new URL(web.url);
  const [scheme, port] = web.sslPorts.length ? ["https", web.sslPorts[0]] : ["http", web.ports[0]];
  const [only, ...others] = global.listen;
  const isOne = only && others.length === 0 && !["0.0.0.0", "::"].includes(only);
  const host = isOne ? (only.includes(":") ? `[${only}]` : only) : toText(global.name);
  return URL.parse(`${scheme}://${host}:${port}/`) ??
    new URL(`${scheme}://localhost:${port ?? ""}/`);
}

/**
 * Whether a page of this origin is the server's own. It is not enough that the origin equals the
 * request's `Host`, because a stranger can point a name of their own at this server (DNS
 * rebinding).
 */
export function isOwnOrigin(settings: Settings, origin: string, host: string | undefined): boolean {
  if (origin === webUrl(settings).origin) return true;
  const page = URL.parse(origin);
  if (!page || page.host !== host?.toLowerCase()) return false;
  return LOCAL_HOST.test(page.hostname) || page.hostname === settings.global.name.toLowerCase();
}

/** The names that the certificate from ACME is to hold. */
export function certifiedNames({ acme, web, global }: Settings): string[] {
  const names = acme.domains.length > 0
    ? acme.domains
    : [web.url ? new URL(web.url).hostname : global.name];
  return [...new Set(names.map((name) => name.toLowerCase()))];
}

/** The path beneath `URL` to which clients upload, and under which the files are served. */
export const UPLOADS_PATH = "/uploads/";

/** `UPLOADS_PATH` as a full URL. */
export function uploadsUrl(settings: Settings): string {
  return webUrl(settings).href + UPLOADS_PATH.slice(1);
}
