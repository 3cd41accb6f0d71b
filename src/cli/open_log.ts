import { syslogSink } from "../host/syslog_sink.ts";
import { stdoutIsJournal } from "../host/systemd.ts";
import { type AdjustableLog, createLog, type Sink } from "../log/create_log.ts";
import { FORMATS } from "../log/formats.ts";
import { streamSink } from "../log/stream_sink.ts";
import type { Flags } from "./command_line.ts";
import { launcherPid, releaseLauncher } from "./detach.ts";

interface ProcessLog {
  readonly log: AdjustableLog;
  /** Ends the start-up, during which a detached daemon also complains to its launcher. */
  started(): void;
}

/** Logs to standard output in the foreground, and to syslog when detached or asked to. */
export function openLog(flags: Flags, program: string, facility: () => string): ProcessLog {
  const json = flags["log-format"] === "json" ? FORMATS.json : undefined;
  const detached = launcherPid() !== undefined;
  const log = createLog([], flags.debug);
  if (detached || flags.syslog) log.sinks.add(syslogSink(program, facility, json ?? FORMATS.bare));

  if (!detached) {
    const journal = stdoutIsJournal();
    const format = json ?? (journal ? FORMATS.journal : FORMATS.text);
    // The journal collects syslog too, and would show each line twice.
    if (!(journal && flags.syslog)) log.sinks.add(streamSink(Deno.stdout, format));
    return { log, started() {} };
  }

  const launcher = streamSink(Deno.stderr, json ?? FORMATS.text);
  const complaints: Sink = (level, message) => {
    if (level === "warn" || level === "error") launcher(level, message);
  };
  log.sinks.add(complaints);
  return {
    log,
    started() {
      if (log.sinks.delete(complaints)) releaseLauncher();
    },
  };
}
