import { checked, cString, openLibc } from "./libc.ts";

/** Runs another program under this PID, as execv(3) does. It comes back only by throwing. */
export function replaceProcess(path: string, argv: readonly string[]): void {
  const libc = openLibc("Replacing the process");
  const pointers = argv.map((text) => Deno.UnsafePointer.value(libc.strdup(cString(text))));
  const vector = new BigUint64Array([...pointers, 0n]);
  checked(libc, `run ${path}`, () => libc.execv(cString(path), vector));
}
