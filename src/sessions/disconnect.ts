import { type ByteString, toText } from "../protocol/bytes.ts";
import { USER_MODE } from "../protocol/modes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import { notice } from "../protocol/numerics/replies.ts";
import type { User } from "../state/user.ts";
import { detach } from "./attach.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";
import type { DropReason } from "./usage.ts";

/**
 * Ends a session, whose client reads `farewell`. If it was its user's last, the user quits, and
 * others see `reason`.
 */
export function disconnect(
  host: SessionHost,
  session: Session,
  reason: ByteString,
  farewell: ByteString = reason,
): void {
  if (session.closed) return;
  const user = session.userIn(host.live.network());
  hangUp(host, session, farewell, user);
  if (!user) return;
  const { sessions, staysOnline } = host.sessions.byUser.get(user.id)!;
  if (!staysOnline && sessions.length === 1) {
    return host.live.commit({ kind: "quit", user: user.id, reason }, { session });
  }
  detach(host, session, user);
  const { username, host: from } = session.withOwnHosts(user);
  const text = `Client detaching: ${user.nick} (${username}@${from}) [${reason}]`;
  host.delivery.notify(USER_MODE.connectNotices, text);
}

/** Takes a local user out of the network, with all their sessions. */
export function removeUser(
  host: SessionHost,
  user: User,
  reason: ByteString,
  why?: DropReason,
): void {
  for (const session of host.sessions.of(user.id)) {
    if (why && !session.closed) host.usage.countDrop(why);
    hangUp(host, session, reason, user);
  }
  host.live.commit({ kind: "quit", user: user.id, reason });
}

/** What follows the QUIT of a local user, whoever caused it: their sessions end. */
export function closeSessionsOf(host: SessionHost, user: User, reason: ByteString): void {
  for (const session of host.sessions.of(user.id)) {
    // Every other cause of a QUIT has closed the sessions before it.
    if (!session.closed) host.usage.countDrop("killed");
    hangUp(host, session, reason, user);
    host.delivery.monitors.clear(session);
  }
  host.sessions.byUser.delete(user.id);
  const who = `${user.nick} (${user.username}@${user.host})`;
  host.delivery.notify(USER_MODE.connectNotices, `Client exiting: ${who} [${reason}]`);
}

/** Ends a session that didn't ask for it, and counts why. */
export function drop(
  host: SessionHost,
  session: Session,
  why: DropReason,
  reason: ByteString,
): void {
  if (session.closed) return;
  host.usage.countDrop(why);
  session.dropped = true;
  disconnect(host, session, reason);
}

/** Sends the closing ERROR and closes the connection. The user stays in the snapshot. */
export function hangUp(
  host: SessionHost,
  session: Session,
  farewell: ByteString,
  user: User | undefined,
): void {
  if (session.closed) return;
  const who = user
    ? `${user.nick}[${user.username}@${user.host}]`
    : `${session.registration?.nick ?? "*"}[*@${session.address}]`;
  if (user) {
    session.write(addressed(host.config.global.name, user.nick, notice(statistics(session))));
    host.log.info(`${toText(who)} from ${session.address} left: ${toText(farewell)}`);
  }
  session.send({ command: "ERROR", params: [`Closing connection: ${who} (${farewell})`] });
  // If a labeled command of its own ends the session, this is the last moment to answer it.
  session.response?.finish();
  session.closed = true;
  session.throttle.release();
  host.sessions.remove(session);
  void session.connection.close();
}

function statistics({ connection: { reader, queue } }: Session): ByteString {
  const kb = (bytes: number): string => `${(bytes / 1024).toFixed(1)} kb`;
  const sent = queue.bytesSent + queue.size;
  return `Connection statistics: client ${kb(reader.bytesRead)}, server ${kb(sent)}.`;
}
