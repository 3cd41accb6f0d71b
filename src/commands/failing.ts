import type { ByteString } from "../protocol/bytes.ts";
import type { EarlyContext } from "./context.ts";

/** `rest` is any context, then the description. */
type Fail = (code: ByteString, ...rest: ByteString[]) => void;

/** Gives what answers a command with IRCv3's FAIL. */
export function failing({ config, send }: EarlyContext, command: ByteString): Fail {
  return (code, ...rest) =>
    send({ source: config.global.name, command: "FAIL", params: [command, code, ...rest] });
}
