import type { Text } from "../protocol/bytes.ts";
import type { Config } from "./config.ts";
import { dirname, resolve } from "./paths.ts";
import type { Problem } from "./problem.ts";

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
