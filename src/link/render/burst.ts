import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import { isLocalChannel } from "../../protocol/names.ts";
import { VOUCHED_LOGIN } from "../../protocol/services_encap.ts";
import { isServicesServer } from "../../rules/naming.ts";
import type { Channel } from "../../state/channel.ts";
import { type Network, serverOf, thisServer } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { ServerBan } from "../../state/server_ban.ts";
import type { User } from "../../state/user.ts";
import { NO_VERSION } from "../../state/version.ts";
import { servicesPartyId } from "../../store/conversation.ts";
import { removedLine, stateLines } from "../converge/render.ts";
import type { Dialect } from "../dialect.ts";
import { TAG } from "../line_tags.ts";
import type { Link } from "../link.ts";
import { serversByHops } from "../routes.ts";
import {
  chaninfoLine,
  listEntries,
  type Member,
  modeLines,
  njoinLines,
  plainModes,
} from "./channels.ts";
import { introduction, serverLine, userDetails } from "./users.ts";

/** All that a new peer must know, line by line from one snapshot. */
export function* burst(
  network: Network,
  link: Link,
  config: Config,
  now: number,
): Generator<Message> {
  const { dialect } = link;
  if (dialect.converge) yield { command: "CLOCK", params: [`${now}`], bare: true };
  const source = thisServer(network).name;
  const servers = serversByHops(network);
  for (const server of servers.slice(1)) {
    yield serverLine(server, network.servers.get(server.uplink)!, dialect);
  }
  const services = servers.find(({ name }) => isServicesServer(name, config));
  for (const user of network.users.values()) {
    yield* introduction(user, serverOf(network, user), dialect);
    yield* userDetails(user, dialect);
    if (services && dialect.encap) yield* vouchedLogin(services, user);
  }
  // Before the channels, so that one that has ended here makes way for its successor.
  for (const markers of dialect.converge ? Object.values(network.removals) : []) {
    for (const removal of markers.values()) yield removedLine(removal);
  }
  for (const channel of network.channels.values()) {
    if (isLocalChannel(channel.name)) continue;
    if (dialect.converge) yield* stateLines(network, link, channel, channel.members.keys());
    else yield* channelLines(network, channel, dialect);
  }
  for (const ban of dialect.protocol === "IRC+" ? network.bans.values() : []) {
    if (ban.scope === "G") yield glineLine(source, ban, now, dialect);
  }
  // Services take the first PING for the end of the burst.
  yield { source, command: "PING", params: [source] };
}

/** Repeats, in the name of services, that they have vouched for a user's account. */
function* vouchedLogin(services: Server, { nick, account, accountId }: User): Generator<Message> {
  if (account === undefined || accountId !== servicesPartyId(account)) return;
  const params = ["*", VOUCHED_LOGIN, nick, account];
  yield { source: services.name, command: "ENCAP", params, bare: true };
}

function* channelLines(network: Network, channel: Channel, dialect: Dialect): Generator<Message> {
  const source = thisServer(network).name;
  const members = Iterator.from(channel.members.entries())
    .map(([id, ranks]): Member => [network.users.get(id)!.nick, ranks]);
  if (dialect.chaninfo) yield chaninfoLine(source, channel);
  else if (channel.members.size === 0) return;
  yield* njoinLines(source, channel, members, dialect);
  if (!dialect.chaninfo) yield* modeLines(source, channel, plainModes(channel), dialect);
  if (dialect.protocol === "IRC+" && !dialect.lists) return;
  for (const changes of listEntries(channel)) yield* modeLines(source, channel, changes, dialect);
}

/**
 * The line for a G-line. It carries the seconds that are left, at least 1, because 0 means
 * permanent.
 */
export function glineLine(
  source: ByteString,
  { mask, expires, reason, version = NO_VERSION }: ServerBan,
  now: number,
  { converge }: Dialect,
): Message {
  const seconds = expires === undefined ? 0 : Math.max(1, Math.ceil((expires - now) / 1000));
  const tags = converge ? new Map([[TAG.version, version]]) : undefined;
  return { tags, source, command: "GLINE", params: [mask, `${seconds}`, reason] };
}
