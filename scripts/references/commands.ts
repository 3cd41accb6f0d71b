import type { Command } from "../../src/commands/command.ts";
import { commandGroups } from "../../src/commands/table.ts";
import { FEATURES } from "../../src/daemon/features.ts";
import { describePrivilege } from "../../src/protocol/privileges.ts";

export const page = "docs/commands.md";

const INTRODUCTION = `# Commands

<!-- Written by \`deno task docs\` from src/commands/ and src/features/. -->

These are the commands that clients can send, as HELP describes them. \`<name>\` is a parameter, \`[...]\`
is optional, and \`|\` separates forms. A last parameter with spaces starts with a colon.

A _penalty_ delays a client's next command: see [pace](limits.md#pace).
`;

export function render(): string {
  const groups = Object.entries(commandGroups(FEATURES)).flatMap(([heading, commands]) => [
    `## ${heading}\n`,
    ...commands.toSorted((one, other) => one.name < other.name ? -1 : 1).map(renderCommand),
  ]);
  return [INTRODUCTION, ...groups].join("\n");
}

function renderCommand({ name, help, from, privilege, penalty }: Command): string {
  const [first, ...rest] = help.split("\n");
  // A further form is the name with keywords and <parameters>, so it has no lower-case word.
  const isForm = (line: string): boolean =>
    line.startsWith(`${name} `) && !/[a-z]/.test(line.replace(/<.*?>/g, ""));
  const syntax = [first, ...rest.filter(isForm)].join("\n    ");
  const explanation = rest.filter((line) => !isForm(line));
  const notes = [
    explanation.join(" ").replace(/[\\`*_<[$]/g, "\\$&"),
    from === "any connection" && "Can be sent while connecting.",
    privilege && describePrivilege(privilege),
    penalty && `Penalty: ${penalty} s.`,
  ];
  return `### ${name}\n\n    ${syntax}\n\n${notes.filter(Boolean).join(" ")}\n`;
}
