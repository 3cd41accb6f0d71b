import { render as renderDaemonPage } from "../references/man_daemon.ts";
import { render as renderOptionsPage } from "../references/man_options.ts";

/** The man pages by file name, with the date of a build. */
export function datedManPages(date: Date): Record<string, string> {
  const day = date.toISOString().slice(0, 10);
  return { "denircd.8": renderDaemonPage(day), "denircd.conf.5": renderOptionsPage(day) };
}
