import type { Log } from "../log/log.ts";
import type { Text } from "../protocol/bytes.ts";
import type { Config } from "./config.ts";
import type { LoadedConfig } from "./load_config.ts";
import { dirname, resolve } from "./paths.ts";
import { describeProblem, type Problem } from "./problem.ts";

/** What a running server may take over from a file read anew. Logs warnings, and throws errors. */
export function configForReload(current: Config, next: LoadedConfig, log: Log): Config {
  const errors: string[] = [];
  for (const problem of reloadProblems(current, next.problems)) {
    if (problem.severity === "error") errors.push(describeProblem(problem));
    else log.warn(describeProblem(problem));
  }
  if (errors.length > 0) throw new Error(errors.join("; "));
  return keepingName(current.global.name, next.config, log);
}

/** Users and linked servers know this server by its name, so a reload can't change it. */
function keepingName(name: Config["global"]["name"], config: Config, log: Log): Config {
  if (config.global.name === name) return config;
  log.warn('A new "Name" takes effect at the next start');
  return Object.freeze({ ...config, global: Object.freeze({ ...config.global, name }) });
}

/**
 * The problems as they count for a reload. At start, an included file that can't be read is only a
 * warning, as in ngIRCd. But one that was read, and is now out of reach, may hold the password.
 */
export function reloadProblems(previous: Config, problems: readonly Problem[]): Problem[] {
  const wasRead = (path: Text): boolean =>
    previous.includedFiles.some((file) => file === path || dirname(file) === path);
  return problems.map((problem) => {
    const lost = problem.unreadPath !== undefined && wasRead(resolve(problem.unreadPath));
    return lost ? { ...problem, severity: "error" } : problem;
  });
}
