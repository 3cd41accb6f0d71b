import { replaceProcess } from "../host/process.ts";
import type { Log } from "../log/log.ts";
import { launcherName } from "./detach.ts";

/** How this process was started, and so how to start it again. */
export interface Invocation {
  /** Called `ngircd`, the daemon takes ngIRCd's habits. */
  readonly name: "denircd" | "ngircd";
  readonly executable: string;
  readonly argv0: string;
  readonly args: readonly string[];
}

/** Must run before a chroot, after which the runtime can't find its executable. */
export async function currentInvocation(): Promise<Invocation> {
  const argv0 = await readArgv0();
  const runtimeArgs = Deno.build.standalone ? [] : ["run", "--allow-all", Deno.mainModule];
  return {
    name: /(^|[\\/])ngircd(\.exe)?$/.test(launcherName() ?? argv0) ? "ngircd" : "denircd",
    executable: Deno.execPath(),
    argv0,
    args: [...runtimeArgs, ...Deno.args],
  };
}

/** node:process is slow to load, so it is asked only where /proc can't tell. */
async function readArgv0(): Promise<string> {
  try {
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0", 1)[0]!;
  } catch {
    return (await import("node:process")).default.argv0;
  }
}

/** Runs the executable anew under this PID, which picks up an upgrade. Returns only if it can't. */
export function execAgain({ executable, argv0, args }: Invocation, log: Log): void {
  try {
    replaceProcess(executable, [argv0, ...args]);
  } catch (error) {
    log.warn(`${(error as Error).message}; restarting inside the process`);
  }
}
