// Sessions come to a user and leave them. What the network sees of the user follows from them all.

import type { ByteString } from "../protocol/bytes.ts";
import { silencingChannel } from "../rules/channel_lists.ts";
import type { Network } from "../state/network.ts";
import { THIS_SERVER } from "../state/server.ts";
import { DEFAULT_AWAY, type User } from "../state/user.ts";
import type { LocalUser } from "./local_user.ts";
import { withdrawOperatorBlock } from "./operators.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

/** The away text of a user who stays online while none of their devices is there. */
export const NOT_CONNECTED = "Not connected";

/** The away text by which a client says that it has connected with nobody there (`draft/pre-away`). */
const UNATTENDED = "*";

/** Adds a session to a user who is in the network already. Other users see no JOIN. */
export function attach(host: SessionHost, session: Session, { id }: User): void {
  const { sessions, delivery, live } = host;
  const local = sessions.byUser.get(id)!;
  sessions.bind(session, local);
  delivery.addClient(session, live.network().users.get(id)!);
  followSessions(host, local);
}

/** Takes a session from its user, who stays in the network. */
export function detach(host: SessionHost, session: Session, user: User): void {
  unbind(host, session, user);
  host.delivery.monitors.clear(session);
  followSessions(host, host.sessions.byUser.get(user.id)!);
}

/** Takes a session from its user, with the operator's powers that it had. It stays connected. */
export function unbind(host: SessionHost, session: Session, user: User): void {
  const { sessions, delivery, live } = host;
  const local = sessions.byUser.get(user.id)!;
  local.sessions = local.sessions.filter((other) => other !== session);
  delivery.removeClient(session, live.network().users.get(user.id)!);
  withdrawOperatorBlock(host, session, user);
}

/**
 * Brings a user up to date with their sessions. They are secure if all sessions are, and have the
 * address and the certificate of the oldest. The host that others see stays.
 */
function followSessions({ live }: SessionHost, local: LocalUser): void {
  const { id, sessions } = local;
  const [oldest] = sessions;
  if (oldest) {
    const { fingerprint, hosts } = oldest;
    const secure = sessions.every((session) => session.secure);
    const whereabouts = hosts && { realHost: hosts.realHost, address: hosts.address };
    const fields = { secure, fingerprint, ...whereabouts };
    live.commit({ kind: "profile", by: THIS_SERVER, user: id, fields });
  }
  const text = combinedAway(live.network(), local, live.network().users.get(id)?.away);
  live.commit({ kind: "away", user: id, text });
}

/**
 * A user's away text: none while any session is attended, and otherwise `preferred` or another that
 * a session has given. An unattended session counts as if it weren't there.
 */
export function combinedAway(
  network: Network,
  { sessions, staysOnline }: LocalUser,
  preferred: ByteString | undefined,
): ByteString | undefined {
  const attended = sessions.filter(({ away }) => away !== UNATTENDED);
  const texts = attended.map((session) => shownAway(network, session));
  if (texts.length === 0) return staysOnline ? NOT_CONNECTED : UNATTENDED;
  if (texts.includes(undefined)) return undefined;
  return texts.includes(preferred) ? preferred : texts.at(-1);
}

/**
 * A session's away text, or a plain one if a channel bans or mutes that connection's own hosts.
 * Other servers know only the user's hosts, so they could not keep the text from the channel.
 */
function shownAway(network: Network, session: Session): ByteString | undefined {
  const user = session.away !== undefined && session.hosts && session.userIn(network);
  return user && silencingChannel(network, session.withOwnHosts(user))
    ? DEFAULT_AWAY
    : session.away;
}
