import { CAP, type CapabilitySet, hasAllCapabilities } from "../protocol/capabilities.ts";
import type { Message } from "../protocol/message.ts";
import { Batch } from "./batch.ts";

const BATCHED = CAP["batch"] | CAP["draft/extended-isupport"];

/** 005 lines as a client gets them: in one batch, if it has asked for that. */
export function inIsupportBatch(lines: Message[], capabilities: CapabilitySet): Message[] {
  if (lines.length === 0 || !hasAllCapabilities(capabilities, BATCHED)) return lines;
  const batch = new Batch(lines[0]!.source!);
  return [
    batch.opening("draft/isupport"),
    ...lines.map((line) => batch.containing(line)),
    batch.closing(),
  ];
}
