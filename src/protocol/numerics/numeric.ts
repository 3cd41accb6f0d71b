import type { ByteString } from "../bytes.ts";
import type { Message } from "../message.ts";

/** A reply without its source and its first parameter, which is the nick of whoever gets it. */
export type Numeric = Pick<Message, "command" | "params" | "bare">;

export function numeric(command: ByteString, ...params: ByteString[]): Numeric {
  return { command, params, bare: false };
}

/** A reply whose last parameter is a value and not a text. */
export function bareNumeric(command: ByteString, ...params: ByteString[]): Numeric {
  return { command, params, bare: true };
}

export function addressed(server: ByteString, nick: ByteString, reply: Numeric): Message {
  const { command, params, bare } = reply;
  // A standard reply names no recipient.
  return { source: server, command, params: command === "WARN" ? params : [nick, ...params], bare };
}

/** Whether the reply blames the asker, who is slowed for it. A missing MOTD is nobody's fault. */
export function isRefusal({ command }: Numeric): boolean {
  return command >= "400" && command < "600" && command !== "422";
}
