import { webUrl } from "../config/web_address.ts";
import { type HttpHandler, plainText } from "../net/http/messages.ts";
import { AddressLimit } from "./accounts/address_limit.ts";
import type { Ircd } from "./ircd.ts";

/** A channel full of avatars and pictures asks for many files at once. */
export const BURST_REQUESTS = 600;
export const REQUESTS_PER_SECOND = 10;

/** Answers the requests of the web ports: the first feature that knows the path does. */
export function httpRouter(ircd: Pick<Ircd, "clock" | "config" | "features">): HttpHandler {
  const rate = new AddressLimit(BURST_REQUESTS, 1000 / REQUESTS_PER_SECOND);
  return (request) => {
    if (!rate.take(request.address, ircd.clock.now())) {
      return plainText(429, "Too many requests", { "Retry-After": 1 });
    }
    const base = webUrl(ircd.config).pathname;
    // The page names its files relative to itself, which takes the slash.
    if (`${request.path}/` === base) return { status: 308, headers: { Location: base } };
    // Some reverse proxies take the sub-path off, and others leave it.
    const paths = new Set([request.path]);
    if (request.path.startsWith(base)) paths.add(request.path.slice(base.length - 1));
    for (const path of [...paths].reverse()) {
      for (const feature of ircd.features.active) {
        const response = feature.answerHttp?.({ ...request, path });
        if (response) return response;
      }
    }
    return plainText(404, "Not found");
  };
}
