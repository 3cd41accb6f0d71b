import type { ByteString } from "../../protocol/bytes.ts";
import { MINUTE_MS } from "../../protocol/duration.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { matchesMask } from "../../protocol/masks.ts";
import type { Channel } from "../../state/channel.ts";

/** The kinds of term that {@link listFilter} reads, as 005 names them. */
export const ELIST = "CMNTU";

type Test = (channel: Channel) => boolean;

/** A channel must meet every condition, and match one of the plain masks if there are any. */
export function listFilter(terms: readonly ByteString[], now: number): Test {
  const masks: ByteString[] = [];
  const conditions: Test[] = [];
  for (const term of terms) {
    const condition = parseCondition(term, now);
    if (condition) conditions.push(condition);
    else masks.push(term);
  }
  if (masks.length) conditions.push(({ name }) => masks.some((mask) => matchesMask(mask, name)));
  return (channel) => conditions.every((holds) => holds(channel));
}

function parseCondition(term: ByteString, now: number): Test | undefined {
  if (term[0] === "!") return ({ name }) => !matchesMask(term.slice(1), name);
  const [, subject, relation, digits] = /^([CT]?)([<>])(\d+)$/.exec(upperCase(term)) ?? [];
  if (!relation) return undefined;
  const bound = Number(digits);
  const holds = (value: number): boolean => relation === "<" ? value < bound : value > bound;
  if (subject === "C") return ({ created }) => holds((now - created) / MINUTE_MS);
  if (subject === "T") return ({ topic }) => !!topic && holds((now - topic.time) / MINUTE_MS);
  return ({ members }) => holds(members.size);
}
