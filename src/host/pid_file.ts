import type { Log } from "../log/log.ts";

/** Writes the PID, and removes the file on disposal. As in ngIRCd, a failure is only logged. */
export function writePidFile(path: string, log: Log): Disposable | undefined {
  if (path === "") return undefined;
  const content = `${Deno.pid}\n`;
  try {
    Deno.writeTextFileSync(path, content, { mode: 0o644 });
  } catch (error) {
    log.error(`Can't write the PidFile: ${(error as Error).message}`);
    return undefined;
  }
  return {
    [Symbol.dispose]() {
      try {
        // A successor may have written its own by now.
        if (Deno.readTextFileSync(path) === content) Deno.removeSync(path);
      } catch (error) {
        log.warn(`Can't remove the PidFile: ${(error as Error).message}`);
      }
    },
  };
}
