import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import { changedProfileKeys, type ProfileEntry } from "../../protocol/profile_keys.ts";
import { isLocal } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import { shownHost, type User } from "../../state/user.ts";
import { ownName } from "../converge/user_ids.ts";
import type { Dialect } from "../dialect.ts";
import { TAG } from "../line_tags.ts";
import { METADATA_KEYS } from "../metadata_keys.ts";

/**
 * The line that introduces a server. Its id serves as its token: this server's is 1, as the
 * protocol wants.
 */
export function serverLine(
  server: Server,
  uplink: Server,
  { protocol, converge }: Dialect,
): Message {
  const token = protocol === "RFC 1459" ? [] : [`${server.id}`];
  const params = [server.name, `${server.hops + 1}`, ...token, server.info];
  const tags = converge && server.converges ? new Map([[TAG.converges, ""]]) : undefined;
  return { tags, source: uplink.name, command: "SERVER", params };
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
  const tags = dialect.tags ? new Map<string, ByteString>([[TAG.userId, `${user.id}`]]) : undefined;
  if (dialect.converge) tags!.set(TAG.version, user.nickVersion);
  if (dialect.converge && user.account) tags!.set(TAG.account, user.account);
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
  target: ByteString = ownName(user, dialect),
): Message[] {
  const lines: Message[] = [];
  if (!dialect.metadata) return lines;
  for (const [key, { field, holds }] of METADATA_KEYS) {
    if (user[field] === before?.[field] || (!before && holds !== "optional word")) continue;
    lines.push({ source, command: "METADATA", params: [target, key, user[field] ?? ""] });
  }
  return lines;
}

/**
 * The ENCAP lines for what IRC+ can't say of a new user: real host, address, TLS, away text and
 * profile keys.
 */
export function userDetails(user: User, dialect: Dialect): Message[] {
  return [
    ...userInfo(user, dialect),
    ...awayText(user, dialect),
    ...profileLines(user, [...user.profileKeys], dialect),
  ];
}

/**
 * The ENCAP lines for a change of a local user's profile keys or connection, as when another
 * session attaches.
 */
export function changedUserInfo(before: User, user: User, dialect: Dialect): Message[] {
  const fields = ["realHost", "address", "secure"] as const;
  if (!isLocal(user)) return [];
  const keys = changedProfileKeys(before.profileKeys, user.profileKeys);
  const hasChanged = fields.some((field) => user[field] !== before[field]);
  return [...hasChanged ? userInfo(user, dialect) : [], ...profileLines(user, keys, dialect)];
}

function profileLines(user: User, entries: readonly ProfileEntry[], dialect: Dialect): Message[] {
  if (!dialect.encap) return [];
  return entries.map(([key, value]) => ({
    source: ownName(user, dialect),
    command: "ENCAP",
    params: ["*", "PROFILE", key, ...value === undefined ? [] : [value]],
  }));
}

function userInfo(user: User, dialect: Dialect): Message[] {
  const { host, realHost = host, secure, address } = user;
  if (!dialect.encap || address === undefined) return [];
  const params = ["*", "USERINFO", realHost, secure ? "tls" : "plain", address];
  return [{ source: ownName(user, dialect), command: "ENCAP", params, bare: true }];
}

export function awayText(user: User, dialect: Dialect): Message[] {
  if (!dialect.encap || user.away === undefined) return [];
  return [{ source: ownName(user, dialect), command: "ENCAP", params: ["*", "AWAY", user.away] }];
}
