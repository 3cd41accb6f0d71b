import { type ByteString, toText } from "../protocol/bytes.ts";
import { type Actor, nameOf } from "../state/network.ts";
import { isOperator } from "../state/user.ts";
import type { LinkCommand, LinkContext } from "./command.ts";

/** Runs a command if its source and its parameters are as the table says. */
export function runCommand(
  context: LinkContext,
  command: LinkCommand,
  params: readonly ByteString[],
): void {
  const { min, max } = command.params;
  if (params.length < min || params.length > max) ignore(context, `${params.length} parameters`);
  else if (!maySend(context.source, command)) ignore(context, "not allowed to its source");
  else command.run(context, params);
}

/** Logs why a line has no effect. */
export function ignore({ host, link, source, message }: LinkContext, reason: ByteString): void {
  const what = `${message.command} from "${nameOf(source)}" on the link to "${link.server.name}"`;
  host.log.info(toText(`Ignored ${what}: ${reason}`));
}

function maySend(source: Actor, { from }: LinkCommand): boolean {
  if (from === "authority") return source.kind === "server" || source.service || isOperator(source);
  return from === "anyone" || from === source.kind;
}
