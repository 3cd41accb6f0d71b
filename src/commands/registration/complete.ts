import { checkPassword } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { serverBanOn } from "../../rules/server_bans.ts";
import { findUser } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { createUser, shownMask, type User, type UserId } from "../../state/user.ts";
import { accountOfPamUser, isReserved, settleLogin } from "../accounts/admission.ts";
import { accountFields } from "../accounts/identity.ts";
import type { EarlyContext } from "../context.ts";
import { refuse, refuseBusy } from "../sessions/disconnect.ts";
import type { Lookups, Registration } from "../sessions/session.ts";
import { withDefaultModes } from "./default_modes.ts";
import { hostsOf } from "./hosts.ts";
import { welcome } from "./welcome.ts";

type Login = NonNullable<Registration["login"]>;

/** Whether a client may enter, and whether someone vouches for its user name. */
type Verdict = "refused" | "busy" | "admitted" | "identified";

/** Makes a user of a client, if it has now said all that it must. */
export async function completeRegistration(context: EarlyContext): Promise<void> {
  const { ircd, session, network, reply, commit } = context;
  const { registration } = session;
  if (!registration?.login || registration.nick === undefined || registration.negotiating) return;
  if (!hasAnsweredPing(context, registration)) return;

  const { nick, login } = registration;
  const lookups = await registration.lookups ?? {};
  await settleLogin(context, registration);
  if (session.closed) return;
  const verdict = await authenticate(context, login, registration.password, lookups);
  const pamAccount = verdict === "identified"
    ? await accountOfPamUser(context, login.name)
    : undefined;
  const reserved = await isReserved(context, nick);
  if (session.closed) return;
  if (verdict === "refused") {
    return refuse(ircd, session, "bad password", "Access denied: Bad password?", "password");
  }
  if (verdict === "busy") {
    return refuseBusy(ircd, session);
  }
  // A link may have brought the nick in since it was claimed.
  if (reserved || findUser(network(), nick)) {
    ircd.sessions.claimNick(session, undefined);
    return reply((reserved ? errors.nickReserved : errors.nickInUse)(nick));
  }
  const user = describeUser(context, nick, login, lookups, verdict, pamAccount);
  const ban = serverBanOn(network(), ircd.config, user, Date.now());
  if (ban) {
    const farewell = `Access denied: "${ban.reason}" (${ban.scope}-Line)`;
    return refuse(ircd, session, `${ban.scope}-line ${toText(ban.mask)}`, farewell, "banned");
  }

  ircd.sessions.register(session, user.id);
  commit({ kind: "introduce", user: withDefaultModes(user, context.config) });
  ircd.log.info(`${toText(shownMask(user))} from ${session.address} registered`);
  const who = `${nick} (${user.username}@${user.host})`;
  ircd.delivery.notify("c", `Client connecting: ${who} [${session.address}] - User`);
  await welcome({ ...context, user });
}

function hasAnsweredPing({ config, send }: EarlyContext, registration: Registration): boolean {
  if (!config.options.requireAuthPing || registration.authPing === true) return true;
  if (registration.authPing === undefined) {
    registration.authPing = String(crypto.getRandomValues(new Uint32Array(1))[0]);
    send({ command: "PING", params: [registration.authPing] });
  }
  return false;
}

async function authenticate(
  { ircd: { pam, config }, session }: EarlyContext,
  login: Login,
  password: ByteString | undefined,
  lookups: Lookups,
): Promise<Verdict> {
  if (!pam) {
    const expected = config.global.password;
    if (expected === "") return "admitted";
    const verdict = await checkPassword(expected, password ?? "", session.address);
    return ({ right: "admitted", wrong: "refused", busy: "busy" } as const)[verdict];
  }
  const { identity } = session;
  // PAM has been asked already, through SASL.
  if (identity && !identity.id) return identity.name === login.name ? "identified" : "admitted";
  if (!password && config.options.pamIsOptional) return "admitted";
  const host = lookups.host ?? session.address;
  const verdict = await pam.authenticate(login.name, password ?? "", host);
  return ({ right: "identified", wrong: "refused", busy: "busy" } as const)[verdict];
}

function describeUser(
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
