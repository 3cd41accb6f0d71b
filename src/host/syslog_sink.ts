import { FACILITIES, PRIORITIES, type Sink } from "../log/create_log.ts";
import type { Format } from "../log/formats.ts";
import { cString, openLibc } from "./libc.ts";

const LOG_PID = 0x01;
/** Connects at once, while the socket can still be reached from outside a chroot. */
const LOG_NDELAY = 0x08;

/** Logs through syslog(3). The facility is asked for each message, since a reload may change it. */
export function syslogSink(program: string, facility: () => string, format: Format): Sink {
  const libc = openLibc("Syslog");
  // openlog keeps the pointer, so the name must outlive the garbage collector.
  libc.openlog(libc.strdup(cString(program)), LOG_PID | LOG_NDELAY, 0);
  return (level, message) => {
    const priority = (FACILITIES[facility()] ?? 0) << 3 | PRIORITIES[level];
    // FFI can't pass variable arguments on every platform, so the line is itself the format.
    libc.syslog(priority, cString(format(level, message, new Date()).replaceAll("%", "%%")));
  };
}
