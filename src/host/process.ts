import { checked, cString, hasLibc, openFunctions, openLibc } from "./libc.ts";

const RLIMIT_NOFILE = Deno.build.os === "linux" ? 7 : 8;
/** macOS reports no hard limit, and refuses a soft one above its OPEN_MAX. */
const CEILING = Deno.build.os === "darwin" ? 10240n : 1n << 20n;

const TRIM_INTERVAL_MS = 5000;

/** Raises the soft limit on open files to the hard one: `deno run` does, an executable doesn't. */
export function raiseFileLimit(): void {
  if (!hasLibc) return;
  const libc = openFunctions("The file limit", {
    getrlimit: { parameters: ["i32", "buffer"], result: "i32" },
    setrlimit: { parameters: ["i32", "buffer"], result: "i32" },
  });
  const limits = new BigUint64Array(2);
  if (libc.getrlimit(RLIMIT_NOFILE, limits) !== 0) return;
  const [soft = 0n, hard = 0n] = limits;
  limits[0] = hard < CEILING ? hard : CEILING;
  if (limits[0] > soft) libc.setrlimit(RLIMIT_NOFILE, limits);
}

/**
 * Gives freed memory back to the system from time to time. By itself glibc returns only what lies at
 * the end of its heaps, so a burst or the compiler's work would stay resident for good.
 */
export function returnFreedMemory(): void {
  if (Deno.build.os !== "linux") return;
  let trim: ((keptBytes: bigint) => Promise<number>) | undefined;
  const timer = setInterval(() => {
    trim ??= openFunctions("Returning memory", {
      malloc_trim: { parameters: ["usize"], result: "i32", nonblocking: true },
    }).malloc_trim;
    void trim(0n);
  }, TRIM_INTERVAL_MS);
  Deno.unrefTimer(timer);
}

/** Runs another program under this PID, as execv(3) does. It comes back only by throwing. */
export function replaceProcess(path: string, argv: readonly string[]): void {
  const libc = openLibc("Replacing the process");
  const pointers = argv.map((text) => Deno.UnsafePointer.value(libc.strdup(cString(text))));
  const vector = new BigUint64Array([...pointers, 0n]);
  checked(libc, `run ${path}`, () => libc.execv(cString(path), vector));
}
