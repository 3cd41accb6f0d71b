import type { Stream } from "../stream.ts";

/** The operations beneath `Deno.TcpConn`. */
interface Core {
  readonly internalRidSymbol: symbol;
  readonly internalFdSymbol: symbol;
  read(resource: number, buffer: Uint8Array): Promise<number>;
  write(resource: number, bytes: Uint8Array): Promise<number>;
  close(resource: number): void;
}

type Send = (descriptor: number, bytes: Uint8Array, length: number, flags: number) => number;

const MSG_DONTWAIT = 0x40;
const MSG_NOSIGNAL = 0x4000;
const NO_DESCRIPTOR = -1;

const core: Core | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
const send = openSend();

/**
 * A plain TCP connection without `Deno.TcpConn` around it, which holds a kilobyte for each client
 * and starts a task for each write, although the kernel nearly always takes the bytes at once.
 * This is no stable interface of Deno: wherever it isn't as expected, the connection itself serves.
 */
export function unwrapped(conn: Deno.TcpConn): Stream {
  if (!core || !send) return conn;
  const resource: unknown = Reflect.get(conn, core.internalRidSymbol);
  const descriptor: unknown = Reflect.get(conn, core.internalFdSymbol);
  const known = typeof resource === "number" && typeof descriptor === "number" && descriptor >= 0;
  return known ? new RawSocket(resource, descriptor) : conn;
}

class RawSocket implements Stream {
  readonly #resource: number;
  #descriptor: number;

  constructor(resource: number, descriptor: number) {
    this.#resource = resource;
    this.#descriptor = descriptor;
  }

  read(buffer: Uint8Array): Promise<number> {
    return core!.read(this.#resource, buffer);
  }

  write(bytes: Uint8Array): Promise<number> {
    return core!.write(this.#resource, bytes);
  }

  writeNow(bytes: Uint8Array): number {
    return Math.max(0, send!(this.#descriptor, bytes, bytes.length, MSG_DONTWAIT | MSG_NOSIGNAL));
  }

  close(): void {
    // The next connection may get the same number.
    this.#descriptor = NO_DESCRIPTOR;
    core!.close(this.#resource);
  }
}

function openSend(): Send | undefined {
  const complete = [core?.read, core?.write, core?.close].every((it) => typeof it === "function");
  const allowed = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  if (Deno.build.os !== "linux" || !complete || !allowed) return undefined;
  try {
    return Deno.dlopen("libc.so.6", {
      send: { parameters: ["i32", "buffer", "u32", "i32"], result: "i32" },
    }).symbols.send;
  } catch {
    return undefined;
  }
}
