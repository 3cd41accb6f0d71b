/** Reads the files of tests/interop/dialogues/, whose format its README gives. */

export type Side = "ngircd" | "denircd";

export interface Step {
  client: string;
  /** One character for each byte. */
  line: string;
  /** A deliberate difference: its name in docs/ngircd.md, and the lines that only one side sends. */
  difference?: { name: string } & Record<Side, string[]>;
}

export interface Dialogue {
  configuration: string;
  /** Clients that are registered before the first step. Any other connects when it first speaks. */
  users: string[];
  steps: Step[];
}

/** `a{b|c}` is `ab` and `ac`; the leftmost group changes slowest. */
function expand(text: string): string[] {
  const group = text.match(/\{([^{}]*\|[^{}]*)\}/);
  if (!group) return [text];
  return group[1]!.split("|").flatMap((choice) => expand(text.replace(group[0], () => choice)));
}

function unescape(text: string): string {
  return text
    .replace(/<(\d+)\*(.)>/g, (_, count, character) => character.repeat(Number(count)))
    .replace(/\\x([0-9a-f]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

function readSteps(text: string): Step[] {
  const [, client, lines] = text.match(/^(\w+)> ?(.*)$/) ?? [];
  if (!client) throw new Error(`Not a step: ${text}`);
  return lines!.split(" ; ").map((line) => ({ client, line: unescape(line) }));
}

export function parseDialogue(text: string): Dialogue {
  const dialogue: Dialogue = { configuration: "", users: [], steps: [] };
  for (const line of text.split("\n")) {
    const [, keyword, rest = ""] = line.match(/^\s*(\S+) ?(.*)$/) ?? [];
    const last = dialogue.steps.at(-1)!;
    if (!keyword || keyword === "#") continue;
    if (keyword === "config") dialogue.configuration += `${rest}\n`;
    else if (keyword === "users") dialogue.users.push(...rest.split(" "));
    else if (keyword === "differs") {
      last.difference = { name: rest, ngircd: [], denircd: [] };
    } else if (keyword === "ngircd" || keyword === "denircd") {
      last.difference![keyword].push(...expand(rest.trimStart()).map(unescape));
    } else dialogue.steps.push(...expand(line).flatMap(readSteps));
  }
  return dialogue;
}
