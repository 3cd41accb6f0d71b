// Users' queries that name the services' server. This protocol passes few of them on, so this server
// answers the others in the services' name.

import { type ByteString, fromOctets, toOctets } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitList } from "../../protocol/lists.ts";
import type { Message } from "../../protocol/message.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { findUser, isLocal, type Network, serverOf } from "../../state/network.ts";
import { shownHost, type User } from "../../state/user.ts";
import { pong } from "../lines/ping.ts";
import type { LinkHost } from "../link_host.ts";
import { runCommand } from "../run_command.ts";
import { line, type View } from "./burst.ts";
import { servicesCommand, type ServicesLink } from "./services_link.ts";

/** The queries that both packages answer in this protocol. */
const PASSED_ON: ReadonlySet<ByteString> = new Set(["MOTD", "STATS"]);

/** How much of a PING's token comes back. Written in hexadecimal, it must fit a line. */
const TOKEN_BYTES = 200;

/** The line that passes a user's query or PING to services, if there is one. */
export function queryLines(view: View, asker: User, { command, params }: Message): Message[] {
  const { network, ids, link } = view;
  const sid = ids.sidOf(link.server);
  if (PASSED_ON.has(command)) return [line(view, asker, command, ...params.slice(0, -1), sid)];
  if (command !== "PING") return [];
  // Services answer to the link alone, so the one word that they repeat must name the asker too.
  const word = `${ids.of(network, asker)},${toOctets(params[0]!.slice(0, TOKEN_BYTES)).toHex()}`;
  return [line(view, asker, "PING", word, sid)];
}

/** `<who answers> <word of the PING>`. The PONG for a user ends the replies to their queries. */
export const pongFromServices = servicesCommand(0, (context, params) => {
  const [, uid, hex = ""] = /^(\w{9}),((?:[\da-f]{2})*)$/.exec(params.at(-1) ?? "") ?? [];
  const asker = uid && context.ids.findUser(context.network(), uid);
  if (!asker) return;
  const message = { command: "PONG", params: [asker.nick, fromOctets(Uint8Array.fromHex(hex))] };
  runCommand({ ...context, message }, pong, message.params);
});

/** Answers a query that is not passed on. */
export function answerForServices(
  { live, tell }: LinkHost,
  services: ServicesLink,
  asker: User,
  query: Message,
): void {
  if (PASSED_ON.has(query.command) || query.command === "PING") return;
  const { id, name } = services.link.server;
  for (const reply of repliesTo(live.network(), services, query)) {
    const message = addressed(name, asker.nick, reply);
    if (isLocal(asker)) tell(asker, message);
    else live.commit({ kind: "relay", by: id, toward: asker.server, message });
  }
}

function repliesTo(network: Network, services: ServicesLink, query: Message): Numeric[] {
  const { link, software: { version, details } } = services;
  if (query.command === "WHOIS") return [...whoisReplies(network, query.params.at(-1)!)];
  if (query.command === "VERSION" && version) {
    return [replies.version(version, link.server.name, details)];
  }
  return [errors.unknownCommand(query.command)];
}

function* whoisReplies(network: Network, list: ByteString): Generator<Numeric> {
  for (const nick of splitList(list).slice(0, LIMITS.whoisTargets)) {
    const user = findUser(network, nick);
    if (!user) {
      yield errors.noSuchNick(nick);
      continue;
    }
    const { name, info } = serverOf(network, user);
    yield replies.whoisUser(user.nick, user.username, shownHost(user), user.realname);
    yield replies.whoisServer(user.nick, name, info);
    if (user.service) yield replies.whoisService(user.nick);
  }
  yield replies.endOfWhois(list);
}
