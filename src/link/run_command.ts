import { type ByteString, toText } from "../protocol/bytes.ts";
import type { Message } from "../protocol/message.ts";
import { type Actor, nameOf } from "../state/network.ts";
import { isOperator } from "../state/user.ts";
import type { LinkCommand, LinkContext } from "./command.ts";
import type { Link } from "./link.ts";
import { LinkError } from "./link_error.ts";
import type { LinkHost } from "./link_host.ts";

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

/** Logs that a line has no effect, because its source is unknown or lies on another link. */
export function logWrongSource({ log }: LinkHost, link: Link, { command, source }: Message): void {
  const what = `${command} from "${source}"`;
  log.info(toText(`Dropped ${what}, who is not behind the link to "${link.server.name}"`));
}

/**
 * The error with which a link ends after an exception. One that no code expected is reported, and
 * ends the link too: the two sides may now disagree, and only a new burst mends that.
 */
export function asLinkError(host: LinkHost, error: unknown): LinkError {
  if (error instanceof LinkError) return error;
  host.reportFault(error);
  return new LinkError("Internal error", { cause: error });
}

function maySend(source: Actor, { from }: LinkCommand): boolean {
  if (from === "authority") return source.kind === "server" || source.service || isOperator(source);
  return from === "anyone" || from === source.kind;
}
