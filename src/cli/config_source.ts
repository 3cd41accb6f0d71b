import type { Config } from "../config/config.ts";
import { isUsable, loadConfig, type LoadedConfig } from "../config/load_config.ts";
import { describeProblem } from "../config/problem.ts";
import { reloadProblems } from "../config/reload.ts";
import type { Log } from "../log/log.ts";

/**
 * Reads the configuration for a reload. A file that was found at start and is gone now, as after a
 * chroot, is an error: the defaults in its place would open a closed server.
 */
export async function reloadConfig(
  given: string | undefined,
  first: Config,
): Promise<LoadedConfig> {
  const loaded = await loadConfig(given);
  return loaded.config.path === undefined && first.path ? await loadConfig(first.path) : loaded;
}

export function logProblems({ problems }: LoadedConfig, log: Log): void {
  for (const problem of problems) {
    log[problem.severity === "error" ? "error" : "warn"](describeProblem(problem));
  }
}

/** Names the changed keys that only a new process can act on. */
export function warnOfFixedKeys(first: Config, next: Config, log: Log): void {
  const changed = {
    ServerUID: first.global.serverUID !== next.global.serverUID,
    ServerGID: first.global.serverGID !== next.global.serverGID,
    PidFile: first.global.pidFile !== next.global.pidFile,
    ChrootDir: first.options.chrootDir !== next.options.chrootDir,
  };
  for (const [key, differs] of Object.entries(changed)) {
    if (differs) log.warn(`A new "${key}" takes effect at the next start`);
  }
}

/** What a RESTART finds, judged as a reload would judge it. */
export function forRestart(previous: Config, next: LoadedConfig): LoadedConfig {
  return { ...next, problems: reloadProblems(previous, next.problems) };
}

/** Whether a new process, with the rights that this one has left, could read what it needs. */
export function canStartAfresh(next: LoadedConfig): boolean {
  const { certFile, keyFile, caFile, crlFile } = next.config.ssl;
  const needed = new Set<string | undefined>([certFile, keyFile, caFile, crlFile]);
  return isUsable(next) && !next.problems.some(({ unreadPath }) => needed.has(unreadPath));
}

/**
 * The configuration to restart with: the new one if it is usable, so that a broken file does not
 * turn a RESTART into a stop.
 */
export function usableOr(previous: Config, next: LoadedConfig, log: Log): Config {
  logProblems(next, log);
  if (isUsable(next)) return next.config;
  log.error("Restarting with the previous configuration");
  return previous;
}
