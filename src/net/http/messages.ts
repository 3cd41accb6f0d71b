import type { IncomingHttpHeaders } from "node:http";

/** A request whose head has arrived. */
export interface HttpRequest {
  readonly method: string;
  /** Without the query, and not decoded. On a web port, without the sub-path of `URL`. */
  readonly path: string;
  /** By lower-case name, with one character for each byte. */
  readonly headers: IncomingHttpHeaders;
  /** The user's address: behind a trusted proxy, the one that the proxy named. */
  readonly address: string;
  readonly secure: boolean;
  /**
   * The body, as it arrives. A client that waits for `100 Continue` gets it only now, so a refusal
   * spares it the sending. The iterator throws `BrokenRequest` if the body ends early.
   */
  body(): AsyncIterable<Uint8Array>;
}

/** An answer. For HEAD it is the same as for GET: the server leaves out the body. */
export interface HttpResponse {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string | number>>;
  /** A stream needs a `Content-Length` among the headers. It is always begun, and so can clean up. */
  readonly body?: string | Uint8Array | AsyncIterable<Uint8Array>;
}

/** Answers each request of a port. */
export type HttpHandler = (request: HttpRequest) => HttpResponse | Promise<HttpResponse>;

/** A request that ended before its body did: the client left, or was too slow. */
export class BrokenRequest extends Error {}

/** An answer of one line, for people to read. */
export function plainText(
  status: number,
  line: string,
  headers?: HttpResponse["headers"],
): HttpResponse {
  return {
    status,
    headers: { "Content-Type": "text/plain; charset=utf-8", ...headers },
    body: `${line}\n`,
  };
}

/** The 405 for a request whose method is not among `allowed`. */
export function refuseMethod({ method }: HttpRequest, allowed: string[]): HttpResponse | undefined {
  if (allowed.includes(method)) return undefined;
  const list = allowed.join(", ");
  return plainText(405, `The methods here are ${list}`, { Allow: list });
}
