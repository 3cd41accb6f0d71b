import type { Text } from "../protocol/bytes.ts";
import type { Log } from "./log.ts";

/** Writes to `log`, and gives each warning to `onWarning` as well. */
export function copyingWarnings(log: Log, onWarning: (message: Text) => void): Log {
  return {
    debug: (message) => log.debug(message),
    info: (message) => log.info(message),
    notice: (message) => log.notice(message),
    warn(message) {
      log.warn(message);
      onWarning(message);
    },
    error: (message) => log.error(message),
  };
}
