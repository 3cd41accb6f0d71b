// K-lines and G-lines for those who are not users yet.

import type { ByteString } from "../../protocol/bytes.ts";
import { findBanOn } from "../../sessions/server_bans.ts";
import type { Lookups } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { ServerBan } from "../../state/server_ban.ts";
import { createUser, type User, type UserId } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";
import { describeUser, type EntryVerdict, hostsAt } from "./describe_user.ts";

/**
 * The ban that would keep out a client that is still connecting, by what it has said so far, if it
 * were to get this verdict.
 */
export async function banOnConnecting(
  context: EarlyContext,
  verdict: EntryVerdict = "admitted",
): Promise<ServerBan | undefined> {
  const { ircd, network, session } = context;
  const lookups = await session.registration?.lookups ?? {};
  const nick = session.nickIn(network());
  const userLine = session.registration?.userLine ?? { name: nick, realname: nick };
  const user = describeUser(context, nick, userLine, lookups, verdict, undefined);
  return await findBanOn(ircd, user);
}

/**
 * Whether a ban keeps out everyone at an address. A ban that also asks for a nick or a user name is
 * left for later, when those are known.
 */
export function isAddressBanned(
  host: SessionHost,
  address: ByteString,
  lookups?: Promise<Lookups>,
): Promise<boolean> {
  return isBanned(host, { nick: "", username: "", realname: "" }, address, lookups);
}

/** Whether a ban would keep an account out, if it connected under its own name from an address. */
export function isAccountBanned(
  host: SessionHost,
  name: ByteString,
  address: ByteString,
): Promise<boolean> {
  return isBanned(host, { nick: name, username: `~${name}`, realname: name }, address);
}

async function isBanned(
  host: SessionHost,
  names: Pick<User, "nick" | "username" | "realname">,
  address: ByteString,
  lookups?: Promise<Lookups>,
): Promise<boolean> {
  const { config, live } = host;
  if (live.network().bans.size + config.bans.length === 0) return false;
  const hosts = hostsAt(address, await lookups ?? {}, config);
  const user = createUser({ id: live.newId<UserId>(), server: THIS_SERVER, ...names, ...hosts });
  return await findBanOn(host, user) !== undefined;
}
