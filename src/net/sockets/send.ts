import { SEND_FLAGS, type SystemCalls } from "./system_calls.ts";

/** Bytes for one socket. */
export interface Send {
  descriptor: number;
  /** Where the bytes lie in the process's memory. */
  address: number;
  length: number;
  /** The result: how many bytes the kernel took. It is 0 after an error. */
  taken: number;
}

/** Carries out the first `count` sends, without waiting for any socket. */
export type SendAll = (sends: readonly Send[], count: number) => void;

/** Sends with one system call for each socket. */
export function sendOneByOne(libc: SystemCalls): SendAll {
  return (sends, count) => {
    for (let index = 0; index < count; index++) {
      const send = sends[index]!;
      // The runtime takes a number for an address too, and then makes no `bigint` for each call.
      const address = send.address as unknown as bigint;
      send.taken = Math.max(0, libc.send(send.descriptor, address, send.length, SEND_FLAGS));
    }
  };
}
