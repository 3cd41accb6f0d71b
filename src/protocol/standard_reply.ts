import type { ByteString } from "./bytes.ts";
import type { Message } from "./message.ts";

/** An IRCv3 standard reply. `rest` is any context, then the description. */
export function standardReply(
  server: ByteString,
  type: "FAIL" | "WARN" | "NOTE",
  command: ByteString,
  code: ByteString,
  ...rest: ByteString[]
): Message {
  return { source: server, command: type, params: [command, code, ...rest] };
}
