import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import type { ServerBan } from "../../state/server_ban.ts";

/** A G-line travels with the seconds that it has left; 0 would make it permanent. */
export function glineLine(source: ByteString, { mask, expires, reason }: ServerBan): Message {
  const seconds = expires === undefined ? 0 : Math.max(1, Math.ceil((expires - Date.now()) / 1000));
  return { source, command: "GLINE", params: [mask, `${seconds}`, reason] };
}
