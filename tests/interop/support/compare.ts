import { fits } from "../../support/client.ts";
import type { Dialogue, Side, Step } from "./dialogue.ts";
import { normalise } from "./normalise.ts";
import type { Replies } from "./play.ts";

/** Differences that show in many steps, each with the rewriting that undoes it on one side. */
export const RECURRING: [name: string, side: Side, pattern: RegExp, replacement: string][] = [
  ["inviting", "ngircd", /^:\S+ (?=341 )/, ""],
  ["closing", "denircd", /^ERROR :Closing connection: \S+\[\S+\] \((.*)\)$/, "ERROR :$1"],
  ["closing", "denircd", /^ERROR :Got QUIT command$/, "ERROR :Closing connection"],
  ["software", "ngircd", /^\S+ 371 \S+ :Birth Date.*/, ""],
  ["isupport", "denircd", /(?<= 004 .* \w*)[CNjW](?=\w*$)/g, ""],
  ["isupport", "denircd", /(?<= 004 .* \w*)g(?=\w* \w+$)/, ""],
  ["isupport", "denircd", /(?<=CHANMODES=\S*)[CNrjW]/g, ""],
  ["bot-flag", "denircd", /(?<=^\S+ 352 (?:\S+ ){6}\S+)B/, ""],
];

/** The tokens of 005 that differ on purpose, or that ngIRCd lacks, are listed under "isupport". */
const SHARED_TOKENS =
  /\b(NETWORK|RFC2812|CHARSET|CASEMAPPING|PREFIX|CHANTYPES|CHANMODES|CHANLIMIT|CHANNELLEN|NICKLEN|AWAYLEN|MODES|MAXLIST|EXCEPTS|INVEX|PENALTY|FNC)\b\S*/g;

function undoRecurring(side: Side, line: string): string[] {
  const undone = RECURRING.reduce(
    (text, [, on, pattern, replacement]) => on === side ? text.replace(pattern, replacement) : text,
    line,
  );
  if (/^\S+ 005 /.test(undone)) return undone.match(SHARED_TOKENS)?.map((it) => `005 ${it}`) ?? [];
  return undone ? [undone] : [];
}

/** A step's replies as `client< line`, without those that it states for this side alone. */
function remainder(side: Side, { difference }: Step, replies: Replies): string[] {
  const lines = [...replies].flatMap(([client, received]) =>
    normalise(received.flatMap((line) => undoRecurring(side, line))).map((it) => `${client}< ${it}`)
  );
  for (const stated of difference?.[side] ?? []) {
    const index = lines.findIndex((line) => fits(stated, line));
    if (index < 0) lines.push(`(${side} did not send) ${stated}`);
    else lines.splice(index, 1);
  }
  return lines;
}

/** Describes each step at which the servers differ otherwise than the dialogue states. */
export function compare({ steps }: Dialogue, played: Record<Side, Replies[]>): string[] {
  return steps.flatMap((step, index) => {
    const ngircd = remainder("ngircd", step, played.ngircd[index]!);
    const denircd = remainder("denircd", step, played.denircd[index]!);
    if (ngircd.join("\n") === denircd.join("\n")) return [];
    // Shared lines are shown only where the order or the count is all that differs.
    const unshared = new Set(ngircd).symmetricDifference(new Set(denircd));
    const matters = (line: string) => unshared.size === 0 || unshared.has(line);
    return [
      `${step.client}> ${step.line}`,
      ...ngircd.filter(matters).map((line) => `  ngircd  ${line}`),
      ...denircd.filter(matters).map((line) => `  denircd ${line}`),
    ].join("\n");
  });
}
