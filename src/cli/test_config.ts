import { type ConfigTestReport, configTestReport } from "../config/config_test_report.ts";
import { loadConfig } from "../config/load_config.ts";
import { warningAt } from "../config/problem.ts";
import { SECTIONS } from "../config/sections.ts";
import { resolveSystemUser } from "../host/system_user.ts";
import { reasonOf } from "../log/error_text.ts";
import type { Text } from "../protocol/bytes.ts";

/** `--configtest`: what the reader finds, and what only the host can tell. */
export async function testConfig(
  path: Text | undefined,
  strict: boolean,
): Promise<ConfigTestReport> {
  const loaded = await loadConfig(path);
  const { serverUID, serverGID } = loaded.config.global;
  const checks = {
    serverUID: () => resolveSystemUser(serverUID),
    serverGID: () => resolveSystemUser(undefined, serverGID),
  };
  for (const [property, check] of Object.entries(checks)) {
    try {
      check();
    } catch (error) {
      const message = `${reasonOf(error)}, so the daemon won't start on this host`;
      loaded.problems.push(warningAt(loaded.placeOf(SECTIONS.global, property), message));
    }
  }
  return configTestReport(loaded, { strict });
}
