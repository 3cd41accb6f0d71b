import { type ConfigTestReport, configTestReport } from "../config/config_test_report.ts";
import { loadConfig } from "../config/load_config.ts";
import { warningAt } from "../config/problem.ts";
import type { Text } from "../protocol/bytes.ts";
import { checkHost } from "./check_host.ts";
import type { Invocation } from "./invocation.ts";

/** `--configtest`: what the reader finds, and what only the host can tell. */
export async function testConfig(
  path: Text | undefined,
  strict: boolean,
  name: Invocation["name"] = "denircd",
): Promise<ConfigTestReport> {
  const loaded = await loadConfig(path);
  if (loaded.isEmpty && loaded.problems.length === 0) {
    const place = { file: loaded.config.path ?? "defaults" };
    loaded.problems.push(
      warningAt(place, "The configuration sets nothing, so the server is open to all"),
    );
  }
  loaded.problems.push(...checkHost(loaded, name));
  return configTestReport(loaded, { strict });
}
