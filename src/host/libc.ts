const FILES: Partial<Record<typeof Deno.build.os, string>> = {
  linux: "libc.so.6",
  darwin: "libSystem.B.dylib",
};

const SYMBOLS = {
  errno: {
    name: Deno.build.os === "darwin" ? "__error" : "__errno_location",
    parameters: [],
    result: "pointer",
  },
  strerror: { parameters: ["i32"], result: "pointer" },
  calloc: { parameters: ["usize", "usize"], result: "pointer" },
  strdup: { parameters: ["buffer"], result: "pointer" },
  getpwnam: { parameters: ["buffer"], result: "pointer" },
  getpwuid: { parameters: ["u32"], result: "pointer" },
  getgrnam: { parameters: ["buffer"], result: "pointer" },
  chroot: { parameters: ["buffer"], result: "i32" },
  setgroups: { parameters: ["usize", "pointer"], result: "i32" },
  setgid: { parameters: ["u32"], result: "i32" },
  setuid: { parameters: ["u32"], result: "i32" },
  execv: { parameters: ["buffer", "buffer"], result: "i32" },
  signal: { parameters: ["i32", "usize"], result: "usize" },
  openlog: { parameters: ["pointer", "i32", "i32"], result: "void" },
  syslog: { parameters: ["i32", "buffer"], result: "void" },
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  send: { parameters: ["i32", "buffer", "usize", "i32"], result: "isize" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
} as const;

export type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

export const hasLibc: boolean = Deno.build.os in FILES;

let loaded: Libc | undefined;

/** The C library, opened at first use. `feature` names what needs it, for platforms without one. */
export function openLibc(feature: string): Libc {
  return loaded ??= openFunctions(feature, SYMBOLS);
}

/** Some functions of the C library. Each is compiled as it is opened, so a start takes only its own. */
export function openFunctions<const Symbols extends Deno.ForeignLibraryInterface>(
  feature: string,
  symbols: Symbols,
): Deno.DynamicLibrary<Symbols>["symbols"] {
  const file = FILES[Deno.build.os];
  if (!file) throw new Error(`${feature} is not available on ${Deno.build.os}`);
  return Deno.dlopen(file, symbols).symbols;
}

/** Makes a call that returns -1 on failure, and throws `Can't ACTION: reason` if it does. */
export function checked(libc: Libc, action: string, call: () => number): number {
  const errno = new Deno.UnsafePointerView(libc.errno()!);
  const result = call();
  if (result !== -1) return result;
  const code = errno.getInt32();
  throw new Error(`Can't ${action}: ${Deno.UnsafePointerView.getCString(libc.strerror(code)!)}`);
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}
