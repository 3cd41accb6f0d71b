import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { hostOfAddress } from "../../protocol/names.ts";
import { cloakForAll, cloakForModeX } from "../../rules/cloaks.ts";
import { accountFields, isByServices } from "../../sessions/login.ts";
import type { Lookups, UserLine } from "../../sessions/session.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { createUser, type Profile, type User, type UserId } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";

/** Whether a client may enter, and whether someone vouches for its user name. */
export type EntryVerdict = "refused" | "busy" | "admitted" | "identified";

/** The user that a connecting client would become. */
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

/** The real and the cloaked hosts of a new user. */
export function hostsAt(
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
