import { CAP, type CapabilitySet } from "../../protocol/capabilities.ts";
import { type Numeric, numeric } from "../../protocol/numerics/numeric.ts";
import { notice } from "../../protocol/numerics/replies.ts";

/** Says that a list was cut short: in ngIRCd's NOTICE, or in a form that a program can read. */
export function limitReached(capabilities: CapabilitySet, command: string, limit: number): Numeric {
  const text = `${command} list limit (${limit}) reached!`;
  return capabilities & CAP["standard-replies"]
    ? numeric("WARN", command, "LIMIT_REACHED", `${limit}`, text)
    : notice(text);
}
