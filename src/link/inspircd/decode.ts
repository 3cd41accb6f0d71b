import { type ByteString, truncate } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Message } from "../../protocol/message.ts";
import { parseMessage } from "../../protocol/parse_message.ts";
import type { Event } from "../../state/event.ts";
import { LinkError } from "../link_error.ts";
import type { Peers } from "../peers.ts";
import { routeTo } from "../routes.ts";
import { asLinkError, ignore, logWrongSource } from "../run_command.ts";
import { CHANNEL_COMMANDS } from "./channel_commands.ts";
import { SERVER_COMMANDS } from "./server_commands.ts";
import type { ServicesCommand, ServicesContext, ServicesLink } from "./services_link.ts";
import { USER_COMMANDS } from "./user_commands.ts";

/** Every command of services. Each may also come inside an ENCAP. */
export const SERVICES_COMMANDS: ReadonlyMap<ByteString, ServicesCommand> = new Map(
  Object.entries({ ...CHANNEL_COMMANDS, ...SERVER_COMMANDS, ...USER_COMMANDS }),
);

/** Runs one line of services. Throws only a `LinkError`. */
export function decode(peers: Peers, services: ServicesLink, line: ByteString): void {
  if (line.includes("\0")) throw new LinkError("NUL in a line");
  // The protocol sets no length, so a long line is no fault of theirs.
  const message = parseMessage(truncate(line, LIMITS.line));
  if (!message) return;
  try {
    const context = contextFor(peers, services, unwrapped(message));
    if (context) dispatch(context, line.length);
  } catch (error) {
    throw asLinkError(peers.host, error);
  }
}

/** The command inside an ENCAP. Its destination adds nothing to the ids in its parameters. */
function unwrapped(message: Message): Message {
  const [, command, ...params] = message.params;
  const isWrapped = upperCase(message.command) === "ENCAP" && command !== undefined;
  return isWrapped ? { ...message, command, params } : message;
}

function contextFor(
  peers: Peers,
  services: ServicesLink,
  message: Message,
): ServicesContext | undefined {
  const { host } = peers;
  const { link, ids } = services;
  const { network } = host.live;
  const source = message.source === undefined ? link.server : ids.find(network(), message.source);
  if (!source || routeTo(network(), source) !== link.server.id) {
    logWrongSource(host, link, message);
    return undefined;
  }
  const commit = (event: Event): void => {
    host.live.commit(event, { via: link.server.id });
    if (event.kind === "quit") ids.forgetUser(event.user);
  };
  return { ...services, host, peers, source, message, tags: undefined, network, commit };
}

function dispatch(context: ServicesContext, bytes: number): void {
  const { host, message: { params } } = context;
  const name = upperCase(context.message.command);
  const command = SERVICES_COMMANDS.get(name);
  if (!command) return ignore(context, "unknown command");
  if (params.length < command.minParams) return ignore(context, `${params.length} parameters`);
  command.run(context, params);
  host.countUse(name, bytes);
}
