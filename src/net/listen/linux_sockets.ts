import { addressFromOctets } from "../../protocol/address.ts";
import { type Endpoint, formatEndpoint } from "../stream.ts";

const AF_INET = 2;
const AF_INET6 = 10;
const IPPROTO_TCP = 6;
const TCP_OPTIONS = { TCP_NODELAY: 1, TCP_USER_TIMEOUT: 18 } as const;
const SHUT_RDWR = 2;
/** Descriptors are handed out lowest first, so a search may end after this many misses in a row. */
const LONGEST_GAP = 16_384;

const SYMBOLS = {
  getsockname: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  shutdown: { parameters: ["i32", "i32"], result: "i32" },
} as const;

/** Reaches sockets whose descriptors Deno keeps to itself, by their addresses. */
export class LinuxSockets {
  readonly #libc = Deno.dlopen("libc.so.6", SYMBOLS);
  readonly #sockaddr = new Uint8Array(128);
  readonly #fields = new DataView(this.#sockaddr.buffer);
  readonly #length = new Uint32Array(1);

  static isAvailable(): boolean {
    try {
      new LinuxSockets().close();
      return Deno.build.os === "linux";
    } catch {
      return false;
    }
  }

  /** Sets an option on a listening socket, from which its connections inherit it. */
  setOption(listening: Endpoint, name: keyof typeof TCP_OPTIONS, value: number): void {
    const { setsockopt } = this.#libc.symbols;
    for (let descriptor = 0, gap = 0; gap < LONGEST_GAP; descriptor++) {
      gap = this.#load("getsockname", descriptor) ? 0 : gap + 1;
      if (gap > 0 || this.#port() !== listening.port) continue;
      if (this.#endpoint() !== formatEndpoint(listening)) continue;
      if (this.#load("getpeername", descriptor)) continue;
      if (setsockopt(descriptor, IPPROTO_TCP, TCP_OPTIONS[name], Int32Array.of(value), 4) === 0) {
        return;
      }
    }
  }

  /** Hangs up on each of these connections, in one pass over the descriptors. */
  shutDown(connections: readonly { local: Endpoint; peer: Endpoint }[]): void {
    const ports = new Set(connections.map(({ peer }) => peer.port));
    const wanted = new Set(
      connections.map(({ peer, local }) => formatEndpoint(peer) + formatEndpoint(local)),
    );
    for (let descriptor = 0, gap = 0; gap < LONGEST_GAP && wanted.size > 0; descriptor++) {
      gap = this.#load("getpeername", descriptor) ? 0 : gap + 1;
      if (gap > 0 || !ports.has(this.#port())) continue;
      const peer = this.#endpoint();
      if (this.#load("getsockname", descriptor) && wanted.delete(peer + this.#endpoint())) {
        this.#libc.symbols.shutdown(descriptor, SHUT_RDWR);
      }
    }
  }

  close(): void {
    this.#libc.close();
  }

  /** Fills the address buffer; false if the descriptor has no such IP address. */
  #load(call: "getsockname" | "getpeername", descriptor: number): boolean {
    this.#length[0] = this.#sockaddr.length;
    if (this.#libc.symbols[call](descriptor, this.#sockaddr, this.#length) !== 0) return false;
    return this.#family() === AF_INET || this.#family() === AF_INET6;
  }

  #family(): number {
    return this.#fields.getUint16(0, true);
  }

  #port(): number {
    return this.#fields.getUint16(2);
  }

  #endpoint(): string {
    const [start, end] = this.#family() === AF_INET ? [4, 8] : [8, 24];
    const address = addressFromOctets(this.#sockaddr.subarray(start, end));
    return formatEndpoint({ address, port: this.#port() });
  }
}
