import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { isMaskPart, matchesMask, splitUserMask } from "../../protocol/masks.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { isValidNick } from "../../protocol/names.ts";
import { findServer, findUser } from "../../state/network.ts";
import type { Server } from "../../state/server.ts";
import type { NewUser, User, UserId } from "../../state/user.ts";
import { isVersion, NO_VERSION } from "../../state/version.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { collisionKill, contestNick } from "../contested_nicks.ts";
import { introduceClaimant } from "../converge/nicks.ts";
import { TAG } from "../line_tags.ts";
import { LinkError } from "../link_error.ts";
import { ignore } from "../run_command.ts";
import { collide } from "./collisions.ts";

const PEER_ID = /^[1-9]\d{0,14}$/;

/** From a user, a new nick. From a server, a new user, or with RFC 1459 the first half of one. */
export const nick = linkCommand({
  name: "NICK",
  from: "anyone",
  params: { min: 1, max: 7 },
  run(context, [nick, , username = "", host = "", token = "", modes = "", realname]) {
    const { link, source, message } = context;
    if (source.kind === "user") return rename(context, source, nick);
    if (message.params.length <= 2) return void (link.announcedNick = nick);
    if (realname === undefined) throw new LinkError("Syntax error in NICK");
    introduce(context, serverOfToken(context, token), { nick, username, host, modes, realname });
  },
});

/** The second half of RFC 1459's introduction. */
export const user = linkCommand({
  name: "USER",
  from: "server",
  params: { min: 4, max: 4 },
  run(context, [username, host, serverName, realname]) {
    const { link, network } = context;
    const nick = link.announcedNick;
    if (nick === undefined) return ignore(context, "no NICK came before it");
    link.announcedNick = undefined;
    const named = findServer(network(), serverName);
    const server = named?.route === link.server.id ? named : link.server;
    introduce(context, server, { nick, username, host, modes: "", realname });
  },
});

/** `<name> <token> <distribution> <type or +modes> <hops> <info>` */
export const service = linkCommand({
  name: "SERVICE",
  from: "server",
  params: { min: 6, max: 6 },
  run(context, [name, token, , type, , realname]) {
    const server = serverOfToken(context, token);
    const { nick, username, host } = splitUserMask(name);
    const modes = type.startsWith("+") ? type : "";
    const fields = { nick, username: username || nick, host: host || server.name, modes, realname };
    introduce(context, server, { ...fields, service: true });
  },
});

function serverOfToken({ link, network }: LinkContext, token: ByteString): Server {
  const id = link.tokens.get(token);
  const server = id && network().servers.get(id);
  if (!server) throw new LinkError(`Unknown server token "${token}"`);
  return server;
}

function introduce(
  context: LinkContext,
  server: Server,
  fields: Omit<NewUser, "id" | "server"> & { modes: string },
): void {
  const { link, tags, network, commit } = context;
  const { nick, username, host, realname } = fields;
  checkNick(nick);
  if (!isMaskPart(username) || !isMaskPart(host)) {
    throw new LinkError(`Invalid user name or host of "${nick}"`);
  }
  const peerId = tags?.get(TAG.userId);
  const holder = !link.dialect.converge && findUser(network(), nick);
  if (holder) return collide(context, holder, peerId);

  const id = context.host.live.newId<UserId>();
  const modes = [...new Set(fields.modes.match(/[A-Za-z]/g))].join("");
  const service = fields.service ?? isService(context, server, nick);
  // The server's name stands in until METADATA names the cloak, so that the host never shows.
  const cloak = modes.includes(USER_MODE.cloaked) ? server.name : undefined;
  if (peerId) link.peerIds.set(id, peerId);
  const versioned = link.dialect.converge ? tags : undefined;
  const nickVersion = versioned?.get(TAG.version) ?? NO_VERSION;
  const account = versioned?.get(TAG.account);
  const user = {
    id,
    server: server.id,
    nick,
    nickVersion,
    username,
    host,
    realname,
    modes,
    service,
    cloak,
    account,
  };
  if (!link.dialect.converge) return commit({ kind: "introduce", user });
  const isNewId = PEER_ID.test(peerId ?? "") && !link.byPeerId.has(Number(peerId));
  if (!isNewId || !nickVersion || !isVersion(nickVersion) || !isMaskPart(account ?? nick)) {
    throw new LinkError(`Invalid id, version or account of "${nick}"`);
  }
  link.byPeerId.set(Number(peerId), id);
  introduceClaimant(context, user);
}

/**
 * Whether a new user is a service. The `ServiceMask` of their own server counts too, because a hub
 * in between may not know that they are one.
 */
function isService({ host, link }: LinkContext, server: Server, nick: ByteString): boolean {
  const home = host.config.servers.find(({ name }) => sameName(name, server.name));
  return [link.block, home].some((it) => it?.serviceMask.some((mask) => matchesMask(mask, nick)));
}

function rename(context: LinkContext, user: User, nick: ByteString): void {
  const { peers, link, network, commit } = context;
  checkNick(nick);
  const holder = findUser(network(), nick);
  if (!holder || holder.id === user.id) return commit({ kind: "nick", user: user.id, nick });
  if (contestNick(peers, link, user, holder)) return;
  const peerId = link.peerIds.get(user.id);
  commit(collisionKill(user.id));
  collide(context, holder, peerId);
}

function checkNick(nick: ByteString): void {
  if (!isValidNick(nick)) throw new LinkError(`Invalid nick "${nick}"`);
}
