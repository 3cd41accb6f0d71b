import type { ByteString } from "../protocol/bytes.ts";
import { sameName, upperCase } from "../protocol/fold_case.ts";
import { LIMITS } from "../protocol/limits.ts";
import type { Message } from "../protocol/message.ts";
import { fitsLimits, parseMessage } from "../protocol/parse_message.ts";
import { type Actor, findServer, type Network } from "../state/network.ts";
import type { LinkContext } from "./command.ts";
import { followContests } from "./contested_nicks.ts";
import { CONVERGE_COMMANDS } from "./converge/table.ts";
import { findTarget } from "./converge/user_ids.ts";
import { stampIn, TAG } from "./line_tags.ts";
import { killRenamedStranger } from "./lines/collisions.ts";
import { passNumeric } from "./lines/replies.ts";
import type { Link } from "./link.ts";
import { LinkError } from "./link_error.ts";
import type { Peers } from "./peers.ts";
import { routeTo } from "./routes.ts";
import { asLinkError, ignore, logWrongSource, runCommand } from "./run_command.ts";
import { LINK_COMMANDS } from "./table.ts";

/** Runs one line of a link. Throws only a `LinkError`, so a bad line costs that link at most. */
export function decode(peers: Peers, link: Link, line: ByteString): void {
  if (!fitsLimits(line, LIMITS.tags, LIMITS.line)) throw new LinkError("Request too long");
  if (line.includes("\0")) throw new LinkError("NUL in a line");
  const message = parseMessage(line);
  if (!message) return;
  try {
    const seen = link.contests.size > 0 ? followContests(peers, link, message) : message;
    const context = contextFor(peers, link, seen);
    if (context) dispatch(context, line.length);
    // Waiting SET and RANK lines belong to the line that follows them. Even if that one was dropped,
    // they must not be applied to the next channel.
    if (message.command !== "SET" && message.command !== "RANK") link.sync.discardWaitingLines();
  } catch (error) {
    throw asLinkError(peers.host, error);
  }
}

function contextFor(peers: Peers, link: Link, message: Message): LinkContext | undefined {
  const { host } = peers;
  const { network, commit } = host.live;
  const tags = link.dialect.tags ? message.tags : undefined;
  const standIn = tags?.get(TAG.server);
  const source = findSource(network(), link, message) ??
    (standIn === undefined ? undefined : findBehind(network(), link, standIn));
  if (!source) {
    logWrongSource(host, link, message);
    if (message.command === "NICK") killRenamedStranger(host.live, link, message.params);
    return undefined;
  }
  const origin = { via: link.server.id, stamp: stampIn(tags) };
  return { host, peers, link, source, message, tags, network, commit: (it) => commit(it, origin) };
}

function findSource(network: Network, link: Link, { source, command }: Message): Actor | undefined {
  if (source === undefined || source === link.server.name) return link.server;
  // RFC 1459: a user who is only half introduced is not in the snapshot yet.
  if (command === "USER" && sameName(source, link.announcedNick ?? "")) return link.server;
  return findBehind(network, link, source.includes("!") ? source.split("!", 1)[0]! : source);
}

function findBehind(network: Network, link: Link, name: ByteString): Actor | undefined {
  const actor = name.includes(".") ? findServer(network, name) : findTarget(network, link, name);
  return actor && routeTo(network, actor) === link.server.id ? actor : undefined;
}

function dispatch(context: LinkContext, bytes: number): void {
  const { host, link, source, message } = context;
  const name = LINK_COMMANDS.has(message.command) ? message.command : upperCase(message.command);
  const command = LINK_COMMANDS.get(name) ?? (link.dialect.converge && CONVERGE_COMMANDS.get(name));
  if (command) runCommand(context, command, message.params);
  else if (/^\d{3}$/.test(name)) return passNumeric(context);
  else if (source.kind !== "user" || !host.answer(source, { ...message, command: name })) {
    return ignore(context, "unknown command");
  }
  host.countUse(name, bytes);
}
