import type { Config } from "../../config/config.ts";
import type { LoadedConfig } from "../../config/load_config.ts";
import { replaceProcess } from "../../host/replace_process.ts";
import type { Log } from "../../log/log.ts";
import { isUsable, logProblems } from "./config_source.ts";
import type { Invocation } from "./invocation.ts";

/**
 * Runs the executable anew under this PID, which picks up an upgrade. Where that can't work, it
 * gives the configuration to restart with inside this process: undefined for the one in use.
 */
export async function restart(
  invocation: Invocation | undefined,
  reload: () => Promise<LoadedConfig>,
  log: Log,
): Promise<Config | undefined> {
  const loaded = await reload();
  if (invocation && isUsable(loaded)) {
    try {
      replaceProcess(invocation.executable, [invocation.argv0, ...invocation.args]);
    } catch (error) {
      log.warn(`${(error as Error).message}; restarting inside the process`);
    }
  }
  logProblems(loaded, log);
  if (isUsable(loaded)) return loaded.config;
  log.error("Restarting with the previous configuration");
  return undefined;
}
