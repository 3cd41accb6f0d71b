import { type Stream, writeAll } from "../stream.ts";
import { closeAfter } from "../streams/linger.ts";
import { sendByRing } from "./io_uring.ts";
import { sendOneByOne } from "./send.ts";
import { BATCH_BYTES, BATCH_SIZE, type Batched, SendBatch } from "./send_batch.ts";
import { openSystemCalls } from "./system_calls.ts";

/** The operations beneath `Deno.TcpConn`. */
interface Core {
  readonly internalRidSymbol: symbol;
  readonly internalFdSymbol: symbol;
  read(resource: number, buffer: Uint8Array): Promise<number>;
  write(resource: number, bytes: Uint8Array): Promise<number>;
  close(resource: number): void;
}

const NO_DESCRIPTOR = -1;

const core: Core | undefined = Reflect.get(Deno, Reflect.get(Deno, "internal"))?.core;
const batch = openBatch();

/**
 * A plain TCP connection without `Deno.TcpConn` around it, which holds a kilobyte for each client
 * and starts a task for each write, although the kernel nearly always takes the bytes at once.
 * This is no stable interface of Deno: wherever it isn't as expected, the connection itself serves.
 */
export function unwrapped(conn: Deno.TcpConn): Stream {
  if (!core || !batch) return conn;
  const resource: unknown = Reflect.get(conn, core.internalRidSymbol);
  const descriptor: unknown = Reflect.get(conn, core.internalFdSymbol);
  const known = typeof resource === "number" && typeof descriptor === "number" && descriptor >= 0;
  return known ? new RawSocket(resource, descriptor) : conn;
}

/** Bytes that `writeNow` accepted, and for which the kernel then had no room. */
interface Leftover {
  readonly written: Promise<void>;
  /** Whether a `write` waits behind it. */
  isAwaited: boolean;
}

class RawSocket implements Stream, Batched {
  readonly #resource: number;
  #descriptor: number;
  #isBatched = false;
  /** After a failure it stays, so that the next `write` reports the error. */
  #leftover: Leftover | undefined;

  constructor(resource: number, descriptor: number) {
    this.#resource = resource;
    this.#descriptor = descriptor;
  }

  read(buffer: Uint8Array): Promise<number> {
    return core!.read(this.#resource, buffer);
  }

  write(bytes: Uint8Array): Promise<number> {
    const leftover = this.#leaveBatch();
    if (!leftover) return core!.write(this.#resource, bytes);
    leftover.isAwaited = true;
    return leftover.written.then(() => core!.write(this.#resource, bytes));
  }

  writeNow(bytes: Uint8Array): number {
    if (this.#leaveBatch() || this.#descriptor === NO_DESCRIPTOR) return 0;
    const part = bytes.length > BATCH_BYTES ? bytes.subarray(0, BATCH_BYTES) : bytes;
    batch!.add(this, this.#descriptor, part);
    this.#isBatched = true;
    return part.length;
  }

  onSent(unsent: Uint8Array | undefined): void {
    this.#isBatched = false;
    if (!unsent) return;
    const written = writeAll({ write: (bytes) => core!.write(this.#resource, bytes) }, unsent);
    this.#leftover = { written, isAwaited: false };
    written.then(() => this.#leftover = undefined, () => {});
  }

  close(): void {
    const leftover = this.#leaveBatch();
    // The next connection may get the same number.
    this.#descriptor = NO_DESCRIPTOR;
    const close = (): void => core!.close(this.#resource);
    if (leftover && !leftover.isAwaited) closeAfter(leftover.written, { close });
    else close();
  }

  /** Sends the batch if it holds bytes of this socket, and gives those that are still unsent. */
  #leaveBatch(): Leftover | undefined {
    if (this.#isBatched) batch!.send();
    return this.#leftover;
  }
}

function openBatch(): SendBatch | undefined {
  const isComplete = [core?.read, core?.write, core?.close].every((it) => typeof it === "function");
  const libc = isComplete ? openSystemCalls() : undefined;
  return libc && new SendBatch(sendByRing(libc, BATCH_SIZE) ?? sendOneByOne(libc));
}
