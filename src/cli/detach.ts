import type { Invocation } from "./invocation.ts";

const LAUNCHER_PID = "DENIRCD_LAUNCHER_PID";
const LAUNCHER_NAME = "DENIRCD_LAUNCHER_NAME";
/** Ends the child's report on standard error. No log line holds a NUL. */
const READY = 0;

/**
 * Starts the daemon as a detached child, since the runtime can't fork, and shows the warnings and
 * errors of its start. Gives 0 once it serves, or else the status that it failed with.
 */
export async function detach({ name, executable, args }: Invocation): Promise<number> {
  const child = new Deno.Command(executable, {
    args: [...args],
    env: { [LAUNCHER_PID]: String(Deno.pid), [LAUNCHER_NAME]: name },
    detached: true,
    stdin: "null",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  child.ref();
  const terminal = Deno.stderr.writable.getWriter();
  for await (const chunk of child.stderr) {
    const end = chunk.indexOf(READY);
    await terminal.write(end < 0 ? chunk : chunk.subarray(0, end)).catch(() => {});
    if (end >= 0) return 0;
  }
  return (await child.status).code || 1;
}

/** In a detached daemon, the process that started it. */
export function launcherPid(): number | undefined {
  return Number(Deno.env.get(LAUNCHER_PID)) || undefined;
}

/** In a detached daemon, the name that was called: a symlink's is lost on the way. */
export function launcherName(): string | undefined {
  return Deno.env.get(LAUNCHER_NAME);
}

export function releaseLauncher(): void {
  try {
    Deno.stderr.writeSync(Uint8Array.of(READY));
  } catch {
    // After a RESTART the launcher is long gone.
  }
}
