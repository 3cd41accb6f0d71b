const FUNCTIONS = {
  send: { parameters: ["i32", "usize", "u32", "i32"], result: "i32" },
  mmap: { parameters: ["pointer", "usize", "i32", "i32", "i32", "isize"], result: "pointer" },
  close: { parameters: ["i32"], result: "i32" },
  // glibc has no functions for io_uring, so these two go through syscall(2).
  ringSetup: { name: "syscall", parameters: ["isize", "u32", "buffer"], result: "i32" },
  ringEnter: {
    name: "syscall",
    parameters: ["isize", "i32", "u32", "u32", "u32", "pointer", "usize"],
    result: "i32",
  },
} as const;

export type SystemCalls = Deno.DynamicLibrary<typeof FUNCTIONS>["symbols"];

const MSG_DONTWAIT = 0x40;
const MSG_NOSIGNAL = 0x4000;

/** A send never waits for room, and a peer that has left causes no signal. */
export const SEND_FLAGS = MSG_DONTWAIT | MSG_NOSIGNAL;

/** The system calls for sending. Undefined outside Linux with glibc, or without `--allow-ffi`. */
export function openSystemCalls(): SystemCalls | undefined {
  const isAllowed = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  if (Deno.build.os !== "linux" || !isAllowed) return undefined;
  try {
    return Deno.dlopen("libc.so.6", FUNCTIONS).symbols;
  } catch {
    return undefined;
  }
}
