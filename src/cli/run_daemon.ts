import type { Config } from "../config/config.ts";
import { isUsable, loadConfig } from "../config/load_config.ts";
import { createDaemon, type Daemon } from "../daemon/daemon.ts";
import { writePidFile } from "../host/pid_file.ts";
import { raiseFileLimit, returnFreedMemory } from "../host/process.ts";
import { connectNotify, feedWatchdog, inheritedSockets } from "../host/systemd.ts";
import { describeFault } from "../log/error_text.ts";
import type { Log } from "../log/log.ts";
import { VERSION } from "../protocol/version.ts";
import type { Flags } from "./command_line.ts";
import {
  canStartAfresh,
  forRestart,
  logProblems,
  reloadConfig,
  usableOr,
  warnOfFixedKeys,
} from "./config_source.ts";
import { confine } from "./confine.ts";
import { launcherPid } from "./detach.ts";
import { execAgain, type Invocation } from "./invocation.ts";
import { openLog } from "./open_log.ts";
import { SignalRelay } from "./signal_relay.ts";

/** Starts the daemon, serves until it stops, and gives the exit status. */
export async function runDaemon(flags: Flags, invocation: Invocation): Promise<number> {
  const loaded = await loadConfig(flags.config);
  let daemon: Daemon | undefined;
  const facility = () => (daemon ?? loaded).config.options.syslogFacility;
  const { log, started } = openLog(flags, invocation.name, facility);
  log.notice(`denircd ${VERSION} starting, PID ${Deno.pid}`);
  logProblems(loaded, log);
  if (!isUsable(loaded)) return 1;
  logUncaughtErrors(log);

  const reload = () => reloadConfig(flags.config, loaded.config);
  const bind = (config: Config) =>
    createDaemon({
      config,
      async loadConfig(reloadLog) {
        const next = await reload();
        if (isUsable(next)) warnOfFixedKeys(loaded.config, next.config, reloadLog);
        return next;
      },
      log,
      passive: flags.passive,
      debug: flags.debug,
      inheritedSockets: inheritedSockets(launcherPid() ?? Deno.pid),
    });

  try {
    raiseFileLimit();
    returnFreedMemory();
    const signals = new SignalRelay(log);
    const notify = connectNotify(log);
    if (notify) feedWatchdog(notify);
    daemon = await bind(loaded.config);
    await confine(loaded, reload, invocation.name, log);
    await daemon.serve();
    using _pidFile = writePidFile(loaded.config.global.pidFile, log);
    for (;;) {
      log.info(`Ready, with ${loaded.config.path ?? "the default configuration"}`);
      notify?.("READY=1");
      started();
      if (await signals.until(daemon) === "exit") break;
      notify?.("RELOADING=1");
      const next = forRestart(daemon.config, await reload());
      if (signals.terminated) break;
      // Inside a chroot the executable is out of reach.
      if (canStartAfresh(next) && !loaded.config.options.chrootDir) execAgain(invocation, log);
      daemon = await bind(usableOr(daemon.config, next, log));
      await daemon.serve();
    }
    notify?.("STOPPING=1");
    return 0;
  } catch (error) {
    log.error((error as Error).message);
    return 1;
  }
}

/**
 * Logs uncaught errors and keeps the daemon running. That is safe because a commit is all or
 * nothing.
 */
function logUncaughtErrors(log: Log): void {
  const report = (event: Event, error: unknown) => {
    event.preventDefault();
    log.error(describeFault(error));
  };
  addEventListener("error", (event) => report(event, event.error));
  addEventListener("unhandledrejection", (event) => report(event, event.reason));
}
