import type { ByteString } from "../../protocol/bytes.ts";
import { hasPrivilege, type User } from "../../state/user.ts";
import type { ServiceCommand } from "../command.ts";
import type { ServiceTable } from "../feature.ts";

/** A command's name with its parameters. */
export function usageOf({ name, syntax }: ServiceCommand): string {
  return `${name} ${syntax}`.trim();
}

/** The sentences that follow a command's own help: its other names, and who may use it. */
export function notesOn({ aliases, who }: ServiceCommand): string[] {
  return [aliases ? `Also called ${aliases.join(" or ")}.` : "", who.description].filter(Boolean);
}

/** The names that a command answers to. */
export function namesOf({ name, aliases = [] }: ServiceCommand): string[] {
  return [name, ...aliases];
}

/**
 * The lines of a service's HELP: on one command, on a group such as SET, or on all where the
 * subject is empty. Undefined if there is no such subject.
 */
export function helpOn(
  service: ServiceTable,
  subject: ByteString,
  asker: User,
): ByteString[] | undefined {
  const command = service.commands.find((it) => namesOf(it).includes(subject));
  if (command) {
    return [`Syntax: ${usageOf(command)}`, ...command.help.split("\n"), ...notesOn(command)];
  }
  const listed = service.commands
    .filter(({ name }) => subject === "" || name.startsWith(`${subject} `))
    .filter(({ who }) => !who.privilege || hasPrivilege(asker, who.privilege));
  if (subject !== "" && listed.length === 0) return undefined;
  const width = Math.max(...listed.map(({ name }) => name.length));
  return [
    ...subject === "" ? [service.purpose] : [],
    ...listed.map(({ name, help }) => `  ${name.padEnd(width)}  ${help.split("\n", 1)[0]}`),
    `/msg ${service.nick} HELP <command> explains each.`,
  ];
}
