import type { Send, SendAll } from "./send.ts";
import { SEND_FLAGS, type SystemCalls } from "./system_calls.ts";

// The numbers and layouts are those of Linux's <linux/io_uring.h>. Places in its structures are
// counted in words of 32 bits.

const SYS_IO_URING_SETUP = 425n;
const SYS_IO_URING_ENTER = 426n;
/** A send that fails doesn't hold back the others. Kernels before 5.18 refuse this flag. */
const IORING_SETUP_SUBMIT_ALL = 1 << 7;
const IORING_ENTER_GETEVENTS = 1;
const IORING_OP_SEND = 26;
const IORING_OFF_SQ_RING = 0n;
const IORING_OFF_SQES = 0x10000000n;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const MAP_FAILED = 2n ** 64n - 1n;
const EBADF = 9;

/** `struct io_uring_params`. From `sqHead` on, each is an offset into the rings, in bytes. */
const PARAMS = {
  words: 30,
  sqEntries: 0,
  cqEntries: 1,
  flags: 2,
  sqHead: 10,
  sqTail: 11,
  sqArray: 16,
  cqHead: 20,
  cqTail: 21,
  cqes: 25,
} as const;
/** `struct io_uring_sqe`: a request. */
const SQE = { words: 16, opcode: 0, fd: 1, addr: 4, len: 6, msgFlags: 7, userData: 8 } as const;
/** `struct io_uring_cqe`: a result. */
const CQE = { words: 4, userData: 0, res: 2 } as const;

const WORD_BYTES = 4;

/**
 * Sends to as many as `size` sockets with one system call. Undefined where io_uring can't be had:
 * the kernel may be too old or have it turned off, and Docker's default profile forbids it.
 */
export function sendByRing(libc: SystemCalls, size: number): SendAll | undefined {
  const params = new Int32Array(PARAMS.words);
  params[PARAMS.flags] = IORING_SETUP_SUBMIT_ALL;
  const descriptor = libc.ringSetup(SYS_IO_URING_SETUP, size, params);
  if (descriptor < 0) return undefined;
  const entries = params[PARAMS.sqEntries]!;
  const ringWords = params[PARAMS.sqArray]! / WORD_BYTES + entries;
  const rings = map(libc, descriptor, IORING_OFF_SQ_RING, ringWords);
  const requests = map(libc, descriptor, IORING_OFF_SQES, entries * SQE.words);
  const ring = rings && requests && new Ring(libc, descriptor, params, rings, requests);
  if (ring?.canSend()) return (sends, count) => ring.sendAll(sends, count);
  libc.close(descriptor);
  return undefined;
}

function map(
  libc: SystemCalls,
  ring: number,
  offset: bigint,
  words: number,
): Int32Array | undefined {
  const size = words * WORD_BYTES;
  const start = libc.mmap(null, BigInt(size), PROT_READ_WRITE, MAP_SHARED, ring, offset);
  if (!start || Deno.UnsafePointer.value(start) === MAP_FAILED) return undefined;
  return new Int32Array(Deno.UnsafePointerView.getArrayBuffer(start, size));
}

/**
 * The two queues that the kernel shares with us: one of requests, and one of their results. No send
 * waits for its socket, so each has its result when the system call returns. Both queues are
 * therefore empty between calls, and the kernel never reads our memory at any other time.
 */
class Ring {
  readonly #libc: SystemCalls;
  readonly #descriptor: number;
  readonly #rings: Int32Array;
  readonly #requests: Int32Array;
  // Heads and tails only count up, and a mask turns them into a place in their queue.
  readonly #requestMask: number;
  readonly #resultMask: number;
  /** Places in `#rings`. */
  readonly #at: Record<"sqHead" | "sqTail" | "cqHead" | "cqTail" | "cqes", number>;

  constructor(
    libc: SystemCalls,
    descriptor: number,
    params: Int32Array,
    rings: Int32Array,
    requests: Int32Array,
  ) {
    const place = (field: number): number => params[field]! / WORD_BYTES;
    this.#libc = libc;
    this.#descriptor = descriptor;
    this.#rings = rings;
    this.#requests = requests;
    this.#requestMask = params[PARAMS.sqEntries]! - 1;
    this.#resultMask = params[PARAMS.cqEntries]! - 1;
    this.#at = {
      sqHead: place(PARAMS.sqHead),
      sqTail: place(PARAMS.sqTail),
      cqHead: place(PARAMS.cqHead),
      cqTail: place(PARAMS.cqTail),
      cqes: place(PARAMS.cqes),
    };
    // The queue lists requests by their number, and we always use them in order.
    for (let slot = 0; slot <= this.#requestMask; slot++) {
      rings[place(PARAMS.sqArray) + slot] = slot;
    }
  }

  /** Tries a send without a socket. A sandbox may grant a ring, and then refuse its use. */
  canSend(): boolean {
    this.sendAll([{ descriptor: -1, address: 0, length: 0, taken: 0 }], 1);
    return this.#rings[this.#at.cqes + CQE.res] === -EBADF;
  }

  sendAll(sends: readonly Send[], count: number): void {
    const rings = this.#rings;
    const { sqHead, sqTail } = this.#at;
    const first = rings[sqHead]!;
    for (let index = 0; index < count; index++) this.#request(first + index, sends[index]!, index);
    rings[sqTail] = first + count;
    this.#enter(count, 0);
    // A kernel that is short of memory leaves requests in the queue. We withdraw them as unsent.
    rings[sqTail] = rings[sqHead]!;
    this.#takeResults(sends, (rings[sqHead]! - first) | 0);
  }

  #request(position: number, send: Send, index: number): void {
    const requests = this.#requests;
    const at = (position & this.#requestMask) * SQE.words;
    requests[at + SQE.opcode] = IORING_OP_SEND;
    requests[at + SQE.fd] = send.descriptor;
    requests[at + SQE.addr] = send.address | 0;
    requests[at + SQE.addr + 1] = send.address / 2 ** 32;
    requests[at + SQE.len] = send.length;
    requests[at + SQE.msgFlags] = SEND_FLAGS;
    requests[at + SQE.userData] = index;
    send.taken = 0;
  }

  #takeResults(sends: readonly Send[], count: number): void {
    const rings = this.#rings;
    const { cqHead, cqTail, cqes } = this.#at;
    const first = rings[cqHead]!;
    while (((rings[cqTail]! - first) | 0) < count) this.#enter(0, count);
    for (let index = 0; index < count; index++) {
      const at = cqes + ((first + index) & this.#resultMask) * CQE.words;
      sends[rings[at + CQE.userData]!]!.taken = Math.max(0, rings[at + CQE.res]!);
    }
    rings[cqHead] = first + count;
  }

  /** Submits a number of requests, and waits for a number of results. A signal ends the wait. */
  #enter(requests: number, results: number): void {
    const flags = IORING_ENTER_GETEVENTS;
    this.#libc.ringEnter(SYS_IO_URING_ENTER, this.#descriptor, requests, results, flags, null, 0n);
  }
}
