import type { Log } from "../log/log.ts";
import { fromText, type Text } from "../protocol/bytes.ts";
import { USER_MODE } from "../protocol/modes.ts";
import { LOG_CHANNEL_KEY } from "../protocol/names.ts";
import type { LiveNetwork } from "../state/live_network.ts";
import { THIS_SERVER } from "../state/server.ts";
import type { ClientDelivery } from "./client_delivery.ts";

/**
 * Repeats notices, warnings and errors in `&SERVER` and to users with mode `s`. Anyone can listen
 * there, so addresses and other private details belong in `info`.
 */
export function announcingLog(log: Log, live: LiveNetwork, delivery: ClientDelivery): Log {
  const announcing = (level: keyof Log) => (message: Text): void => {
    log[level](message);
    const speech = { command: "PRIVMSG", text: fromText(message) } as const;
    live.commit({ kind: "sayToChannel", by: THIS_SERVER, channel: LOG_CHANNEL_KEY, speech });
    delivery.notify(USER_MODE.serverNotices, speech.text);
  };
  return {
    debug: (message) => log.debug(message),
    info: (message) => log.info(message),
    notice: announcing("notice"),
    warn: announcing("warn"),
    error: announcing("error"),
  };
}
