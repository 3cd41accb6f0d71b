import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { hostOfAddress } from "../../protocol/names.ts";
import { cloakForAll, cloakForModeX } from "../../rules/cloaks.ts";
import { accountFields, isByServices } from "../../sessions/login.ts";
import { findBanOn } from "../../sessions/server_bans.ts";
import type { Lookups, UserLine } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { ServerBan } from "../../state/server_ban.ts";
import { createUser, type Profile, type User, type UserId } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";
import type { EntryVerdict } from "./check_entry.ts";

export function describeUser(
  { ircd, session }: EarlyContext,
  nick: ByteString,
  userLine: UserLine,
  lookups: Lookups,
  verdict: EntryVerdict,
  pamAccount: ByteString | undefined,
): User {
  const { cloakUserToNick } = ircd.config.options;
  const { secure, fingerprint } = session;
  const claimed = userLine.name.split("@", 1)[0]!;
  const username = verdict === "identified" ? claimed : lookups.ident ?? `~${claimed}`;
  const vhost = isByServices(session.login) ? session.login.services.vhost : undefined;
  return createUser({
    id: ircd.live.newId<UserId>(),
    server: THIS_SERVER,
    nick,
    username: cloakUserToNick ? nick : username.slice(0, LIMITS.username),
    realname: cloakUserToNick ? nick : userLine.realname,
    ...hostsAt(session.address, lookups, ircd.config),
    ...vhost && { cloak: vhost },
    secure,
    fingerprint,
    ...accountFields(session.login ?? (pamAccount ? { name: pamAccount } : undefined)),
    modes: (session.login ? USER_MODE.registered : "") + (vhost ? USER_MODE.cloaked : ""),
  });
}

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
export async function isAddressBanned(
  ircd: SessionHost,
  address: ByteString,
  lookups?: Promise<Lookups>,
): Promise<boolean> {
  if (ircd.live.network().bans.size + ircd.config.bans.length === 0) return false;
  const anyone = createUser({
    id: ircd.live.newId<UserId>(),
    server: THIS_SERVER,
    nick: "",
    username: "",
    realname: "",
    ...hostsAt(address, await lookups ?? {}, ircd.config),
  });
  return await findBanOn(ircd, anyone) !== undefined;
}

/** The real and the cloaked hosts of a new user. */
function hostsAt(
  address: ByteString,
  lookups: Lookups,
  config: Config,
): Pick<Profile, "host" | "cloak" | "realHost" | "address"> {
  // Without DNS, ngIRCd puts an IPv6 address in brackets, and so masks and cloaks have them too.
  const bracketed = !config.options.dns && address.includes(":");
  const bare = hostOfAddress(address);
  const realHost = lookups.host ?? (bracketed ? `[${bare}]` : bare);
  const forAll = cloakForAll({ host: realHost, address }, config);
  // Known before mode x is set, so that leaving it off evades no ban on the cloak.
  const cloak = config.options.cloakHostModeX
    ? cloakForModeX({ host: forAll ?? realHost, address }, config)
    : undefined;
  return { host: forAll ?? realHost, cloak, realHost, address };
}
