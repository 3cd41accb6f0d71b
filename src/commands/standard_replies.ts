import type { ByteString } from "../protocol/bytes.ts";
import { CAP, type CapabilitySet } from "../protocol/capabilities.ts";
import type { Failure } from "../protocol/failure.ts";
import { type Numeric, numeric } from "../protocol/numerics/numeric.ts";
import * as replies from "../protocol/numerics/replies.ts";
import type { EarlyContext } from "./context.ts";

/** Answers a command with IRCv3's FAIL. */
export function fail({ config, send }: EarlyContext, command: ByteString, failure: Failure): void {
  const params = [command, failure.code, ...failure.context, failure.text];
  send({ source: config.global.name, command: "FAIL", params });
}

/** Answers a command with IRCv3's NOTE: a code, any details, and then a text for people. */
export function note(
  { config, send }: EarlyContext,
  command: ByteString,
  ...params: ByteString[]
): void {
  send({ source: config.global.name, command: "NOTE", params: [command, ...params] });
}

/** Says that a list was cut short: in ngIRCd's NOTICE, or in a form that a program can read. */
export function limitReached(capabilities: CapabilitySet, command: string, limit: number): Numeric {
  const text = `${command} list limit (${limit}) reached!`;
  return capabilities & CAP["standard-replies"]
    ? numeric("WARN", command, "LIMIT_REACHED", `${limit}`, text)
    : replies.notice(text);
}
