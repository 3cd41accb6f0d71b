import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { accountFields } from "../../sessions/login.ts";
import type { Login, Lookups } from "../../sessions/session.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { createUser, type User, type UserId } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";
import type { Verdict } from "./check_entry.ts";
import { hostsOf } from "./hosts.ts";

export function describeUser(
  { ircd, session }: EarlyContext,
  nick: ByteString,
  login: Login,
  lookups: Lookups,
  verdict: Verdict,
  pamAccount: ByteString | undefined,
): User {
  const { cloakUserToNick } = ircd.config.options;
  const { secure, fingerprint } = session.connection.transport;
  const claimed = login.name.split("@", 1)[0]!;
  const username = verdict === "identified" ? claimed : lookups.ident ?? `~${claimed}`;
  return createUser({
    id: ircd.live.newId<UserId>(),
    server: THIS_SERVER,
    nick,
    username: cloakUserToNick ? nick : username.slice(0, LIMITS.username),
    realname: cloakUserToNick ? nick : login.realname,
    ...hostsOf(session.address, lookups, ircd.config),
    secure,
    fingerprint,
    ...accountFields(session.identity ?? (pamAccount ? { name: pamAccount } : undefined)),
    modes: session.identity ? "R" : "",
  });
}
