import { checked, cString, hasLibc, openFunctions, openLibc } from "./libc.ts";

const RLIMIT_NOFILE = Deno.build.os === "linux" ? 7 : 8;
/** macOS reports no hard limit, and refuses a soft one above its OPEN_MAX. */
const CEILING = Deno.build.os === "darwin" ? 10240n : 1n << 20n;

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

/** Runs another program under this PID, as execv(3) does. It comes back only by throwing. */
export function replaceProcess(path: string, argv: readonly string[]): void {
  const libc = openLibc("Replacing the process");
  const pointers = argv.map((text) => Deno.UnsafePointer.value(libc.strdup(cString(text))));
  const vector = new BigUint64Array([...pointers, 0n]);
  checked(libc, `run ${path}`, () => libc.execv(cString(path), vector));
}
