/** A duplex byte stream. A `Deno.Conn` is one as it stands. */
export interface Stream {
  /** Resolves to null or 0 at the end of the stream. One call at a time. */
  read(buffer: Uint8Array): Promise<number | null>;
  /** May write only a part. One call at a time; `bytes` must not be kept once it resolves. */
  write(bytes: Uint8Array): Promise<number>;
  /**
   * Gives how many bytes it accepted without waiting. They leave in order, even if the stream is
   * closed next. An error is left for `write` to report. The stream must not keep `bytes`.
   *
   * Don't call it while a `write` is pending. An object that is passed again, to any stream, must
   * hold the same bytes as before.
   */
  writeNow?(bytes: Uint8Array): number;
  /**
   * Ends the stream, and with it any pending read or write. Bytes that `writeNow` accepted first get
   * a short while to leave, unless a `write` is pending. May throw if repeated.
   */
  close(): void;
}

export interface Endpoint {
  /** In canonical form, without a `::ffff:` prefix. */
  readonly address: string;
  readonly port: number;
}

/** A stream whose handshakes (PROXY, TLS, WebSocket) are over, and what they revealed. */
export interface Transport {
  readonly stream: Stream;
  /** The user's end: behind a trusted proxy, the address that the proxy named. */
  readonly peer: Endpoint;
  readonly local: Endpoint;
  readonly secure: boolean;
  /** True where a proxy or a browser holds the socket, so that IDENT has no one to ask. */
  readonly relayed: boolean;
  /** SHA-256 of the peer's certificate, in lower-case hex. */
  readonly fingerprint?: string;
}

export async function writeAll(stream: Pick<Stream, "write">, bytes: Uint8Array): Promise<void> {
  for (let sent = 0; sent < bytes.length;) sent += await stream.write(bytes.subarray(sent));
}

/** Closes a stream that may be closed already. */
export function closeQuietly(stream: Pick<Stream, "close">): void {
  try {
    stream.close();
  } catch (error) {
    if (!(error instanceof Deno.errors.BadResource)) throw error;
  }
}

const MAPPED_PREFIX = "::ffff:";

/** For an address as the system reports it: canonical already, but for the IPv4 prefix. */
export function endpoint(address: string, port: number): Endpoint {
  const mapped = address.startsWith(MAPPED_PREFIX) && address.includes(".");
  return { address: mapped ? address.slice(MAPPED_PREFIX.length) : address, port };
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return `[${address}]:${port}`;
}
