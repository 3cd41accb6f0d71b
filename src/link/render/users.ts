import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import type { Server } from "../../state/server.ts";
import { shownHost, type User } from "../../state/user.ts";
import type { Dialect } from "../dialect.ts";
import { TAG } from "../line_tags.ts";
import { METADATA_KEYS } from "../metadata_keys.ts";

/** A server's id serves as its token: this server's is 1, as the protocol wants. */
export function serverLine(server: Server, uplink: Server, { protocol }: Dialect): Message {
  const token = protocol === "RFC 1459" ? [] : [`${server.id}`];
  const params = [server.name, `${server.hops + 1}`, ...token, server.info];
  return { source: uplink.name, command: "SERVER", params };
}

/** The lines that make a user known, without what only ENCAP carries. */
export function introduction(user: User, server: Server, dialect: Dialect): Message[] {
  const { nick, username, realname } = user;
  const [hops, token, modes] = [`${server.hops + 1}`, `${server.id}`, `+${user.modes}`];
  // A peer that can't learn the cloak must not learn the host.
  const host = dialect.metadata ? user.host : shownHost(user);
  if (dialect.protocol === "RFC 1459") {
    return [
      { command: "NICK", params: [nick, hops] },
      { source: nick, command: "USER", params: [username, host, server.name, realname] },
      ...user.modes ? [{ source: nick, command: "MODE", params: [nick, modes], bare: true }] : [],
    ];
  }
  const tags = dialect.tags ? new Map([[TAG.userId, `${user.id}`]]) : undefined;
  const [command, params] = user.service && dialect.service
    ? ["SERVICE", [`${nick}!${username}@${host}`, token, "*", modes, hops, realname]]
    : ["NICK", [nick, hops, username, host, token, modes, realname]];
  const source = server.name;
  return [{ tags, source, command, params }, ...metadataLines(source, undefined, user, dialect)];
}

/** METADATA for all that differs, or without `before`, for all that an introduction lacks. */
export function metadataLines(
  source: ByteString,
  before: User | undefined,
  user: User,
  dialect: Dialect,
): Message[] {
  const lines: Message[] = [];
  if (!dialect.metadata) return lines;
  for (const [key, { field, holds }] of METADATA_KEYS) {
    if (user[field] === before?.[field] || (!before && holds !== "optional word")) continue;
    lines.push({ source, command: "METADATA", params: [user.nick, key, user[field] ?? ""] });
  }
  return lines;
}

/** The ENCAP lines for what IRC+ can't say of a new user: real host, address, TLS and away text. */
export function userDetails(user: User, dialect: Dialect): Message[] {
  const { nick, host, realHost = host, secure, address } = user;
  const lines = user.away === undefined ? [] : awayText(user, dialect);
  if (!dialect.encap || address === undefined) return lines;
  const params = ["*", "USERINFO", realHost, secure ? "tls" : "plain", address];
  return [{ source: nick, command: "ENCAP", params, bare: true }, ...lines];
}

export function awayText({ nick, away }: User, { encap }: Dialect): Message[] {
  if (!encap || away === undefined) return [];
  return [{ source: nick, command: "ENCAP", params: ["*", "AWAY", away] }];
}
