import { replaceProcess } from "../host/process.ts";
import type { Log } from "../log/log.ts";
import type { Text } from "../protocol/bytes.ts";
import { launcherName } from "./detach.ts";

/** How this process was started, and so how to start it again. */
export interface Invocation {
  /** Under the name `ngircd`, the daemon detaches and gives up root by default, as ngIRCd does. */
  readonly name: "denircd" | "ngircd";
  readonly executable: string;
  readonly argv0: string;
  readonly args: readonly string[];
  /** The user who started the process, before `ServerUID`. */
  readonly uid: number | null;
}

/** What a subcommand knows besides its operands. */
export interface Call {
  /** From `--config`. */
  readonly config: Text | undefined;
  readonly program: Invocation["name"];
  /** Those of the subcommand's own flags that were given. */
  readonly flags: Readonly<Record<string, Text>>;
}

/**
 * Finds out how this process was started. It must run before a chroot, which hides the executable.
 */
export async function currentInvocation(): Promise<Invocation> {
  const [argv0, ...args] = readCommandLine() ?? await guessCommandLine();
  return {
    name: /(^|[\\/])ngircd(\.exe)?$/.test(launcherName() ?? argv0) ? "ngircd" : "denircd",
    executable: Deno.execPath(),
    argv0,
    args,
    uid: Deno.uid(),
  };
}

type CommandLine = [argv0: string, ...args: string[]];

/** The whole command line, with the flags that a launcher gave to Deno. Only Linux tells it. */
function readCommandLine(): CommandLine | undefined {
  try {
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0").slice(0, -1) as CommandLine;
  } catch {
    return undefined;
  }
}

/** A command line that starts the same program. It loads node:process, which is slow. */
async function guessCommandLine(): Promise<CommandLine> {
  const { argv0 } = (await import("node:process")).default;
  if (Deno.build.standalone) return [argv0, ...Deno.args];
  const config = `--config=${import.meta.dirname}/../../deno.json`;
  return [argv0, "run", "--allow-all", config, Deno.mainModule, ...Deno.args];
}

/** Runs the executable anew under this PID, which picks up an upgrade. Returns only if it can't. */
export function execAgain({ executable, argv0, args, uid }: Invocation, log: Log): void {
  // Run from source, the libraries lie in the cache of the first user, which another can't use.
  if (!Deno.build.standalone && Deno.uid() !== uid) return;
  try {
    replaceProcess(executable, [argv0, ...args]);
  } catch (error) {
    log.warn(`${(error as Error).message}; restarting inside the process`);
  }
}
