import type { Text } from "../protocol/bytes.ts";
import type { Log } from "./log.ts";

export type Level = keyof Log;

/** A destination for messages. It escapes them in its own way, and never throws. */
export type Sink = (level: Level, message: Text) => void;

/** The priorities of syslog(3), which the journal shares. */
export const PRIORITIES: Readonly<Record<Level, number>> = {
  error: 3,
  warn: 4,
  notice: 5,
  info: 6,
  debug: 7,
};

/** The facilities of syslog(3) that `SyslogFacility` can name. */
export const FACILITIES: Readonly<Record<string, number>> = {
  kern: 0,
  user: 1,
  mail: 2,
  daemon: 3,
  auth: 4,
  lpr: 6,
  news: 7,
  uucp: 8,
  cron: 9,
  authpriv: 10,
  ftp: 11,
  ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6, 7].map((n) => [`local${n}`, 16 + n])),
};

/** A log whose destinations and debug switch can change while it is in use. */
export interface AdjustableLog extends Log {
  readonly sinks: Set<Sink>;
  debugging: boolean;
}

export function createLog(sinks: Iterable<Sink>, debugging: boolean): AdjustableLog {
  const writer = (level: Level) => (message: Text): void => {
    if (level === "debug" && !log.debugging) return;
    for (const sink of log.sinks) sink(level, message);
  };
  const log: AdjustableLog = {
    sinks: new Set(sinks),
    debugging,
    debug: writer("debug"),
    info: writer("info"),
    notice: writer("notice"),
    warn: writer("warn"),
    error: writer("error"),
  };
  return log;
}
