import type { Text } from "../protocol/bytes.ts";

/**
 * Where the daemon reports. Each message is one line; the writer escapes control characters, so
 * callers may include users' text. `notice` and above also reach the `&SERVER` channel.
 */
export interface Log {
  debug(message: Text): void;
  info(message: Text): void;
  notice(message: Text): void;
  warn(message: Text): void;
  error(message: Text): void;
}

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
