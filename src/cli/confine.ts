import type { Config } from "../config/config.ts";
import type { LoadedConfig } from "../config/load_config.ts";
import { describeProblem } from "../config/problem.ts";
import { loadAhead } from "../daemon/features.ts";
import { changeRoot, dropPrivileges } from "../host/privileges.ts";
import { resolveSystemUser } from "../host/system_user.ts";
import type { Log } from "../log/log.ts";
import type { Invocation } from "./invocation.ts";

/** The user to become, or "" to stay the same. */
export function serverUser({ global }: Config, name: Invocation["name"]): string {
  return global.serverUID || (name === "ngircd" && Deno.uid() === 0 ? "nobody" : "");
}

/** Applies ChrootDir, ServerGID and ServerUID, or throws. Warns of what that puts out of reach. */
export async function confine(
  loaded: LoadedConfig,
  reload: () => Promise<LoadedConfig>,
  name: Invocation["name"],
  log: Log,
): Promise<void> {
  const { global: { serverGID }, options: { chrootDir } } = loaded.config;
  const user = serverUser(loaded.config, name);
  if (user || serverGID || chrootDir) {
    // Names are looked up outside the new root, which needs no user database.
    const systemUser = resolveSystemUser(user, serverGID);
    const paths = pathsReadAgain(loaded.config);
    const missing = await unreadable(paths);
    await loadAhead(loaded.config);
    if (chrootDir) await changeRoot(chrootDir);
    dropPrivileges(systemUser);
    log.info(
      `Running as user ${Deno.uid()}, group ${Deno.gid()}, with the root ${chrootDir || "/"}`,
    );

    const known = new Set(loaded.problems.map(describeProblem));
    const fresh = (await reload()).problems.map(describeProblem).filter((it) => !known.has(it));
    for (const problem of fresh) log.warn(`A reload will meet this: ${problem}`);
    for (const path of await unreadable(paths.filter((it) => !missing.includes(it)))) {
      if (!fresh.some((it) => it.includes(`"${path}"`))) log.warn(`Can't read ${path} from now on`);
    }
  }
  if (Deno.uid() === 0) log.warn("Running as root: set ServerUID, or start as another user");
}

/**
 * The paths that the daemon reads again later. They are checked apart from the trial reload, which
 * doesn't report a missing default, and reports none of them if the configuration itself is out of
 * reach.
 */
function pathsReadAgain({ global, options, ssl, channels }: Config): string[] {
  return [
    global.motdFile,
    global.helpFile,
    options.includeDir,
    ssl.certFile,
    ssl.keyFile,
    ssl.caFile,
    ssl.crlFile,
    ...channels.map(({ keyFile }) => keyFile),
    ...(options.dns ? ["/etc/hosts", "/etc/resolv.conf"] : []),
  ].filter((path) => path !== "");
}

async function unreadable(paths: readonly string[]): Promise<string[]> {
  const opened = await Promise.allSettled(
    paths.map(async (path) => (await Deno.open(path)).close()),
  );
  return paths.filter((_, index) => opened[index]?.status === "rejected");
}
