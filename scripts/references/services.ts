import { serviceDirectory } from "../../src/commands/services/directory.ts";
import { notesOn, usageOf } from "../../src/commands/services/help.ts";
import type { ServiceCommand } from "../../src/commands/command.ts";
import { FEATURES } from "../../src/daemon/features.ts";

export const page = "docs/services.md";

const INTRODUCTION = `# NickServ and ChanServ

<!-- Written by \`deno task docs\` from src/features/. -->

With [accounts](accounts.md) on, these services answer \`/msg NickServ HELP\`, SQUERY, and aliases
such as \`NS\`, in any letter case. Each server answers its own users. What is said to a service is
never stored, logged or passed to another server. So if a message lists a service among other
targets, only the service gets it, and the sender gets 407 for the others.

These are their commands, as HELP describes them. \`<name>\` is a parameter, \`[...]\` is
optional, and \`|\` separates forms.
`;

export function render(): string {
  const services = serviceDirectory(FEATURES).values().flatMap(({ nick, purpose, commands }) => [
    `## ${nick}\n\n${purpose}\n`,
    ...commands.map(renderCommand),
  ]);
  return [INTRODUCTION, ...services].join("\n");
}

function renderCommand(command: ServiceCommand): string {
  const { service, name, help } = command;
  const text = [...help.split("\n"), ...notesOn(command)].join(" ").replace(/[\\`*_<[$]/g, "\\$&");
  return `### ${service} ${name}\n\n    ${usageOf(command)}\n\n${text}\n`;
}
