import type { Ircd } from "../commands/ircd.ts";
import { type ByteString, toText } from "../protocol/bytes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import { notice } from "../protocol/numerics/replies.ts";
import type { User } from "../state/user.ts";
import type { Session } from "./session.ts";
import type { DropReason } from "./usage.ts";

/** Ends a session. Others see `reason` in its QUIT, and the client itself `farewell`. */
export function disconnect(
  ircd: Ircd,
  session: Session,
  reason: ByteString,
  farewell: ByteString = reason,
): void {
  if (session.closed) return;
  const user = session.userIn(ircd.live.network());
  hangUp(ircd, session, farewell, user);
  if (user) ircd.live.commit({ kind: "quit", user: user.id, reason });
}

/** Ends a session that didn't ask for it, and counts why. */
export function drop(ircd: Ircd, session: Session, why: DropReason, reason: ByteString): void {
  if (!session.closed) ircd.usage.countDrop(why);
  disconnect(ircd, session, reason);
}

/** The connection's part of a disconnect: it leaves the snapshot alone. */
export function hangUp(
  ircd: Ircd,
  session: Session,
  farewell: ByteString,
  user: User | undefined,
): void {
  if (session.closed) return;
  const who = user
    ? `${user.nick}[${user.username}@${user.host}]`
    : `${session.registration?.nick ?? "*"}[*@${session.address}]`;
  if (user) {
    session.write(addressed(ircd.config.global.name, user.nick, notice(statistics(session))));
    ircd.log.info(`${toText(who)} from ${session.address} left: ${toText(farewell)}`);
  }
  session.send({ command: "ERROR", params: [`Closing connection: ${who} (${farewell})`] });
  // Where its own labeled command ends it, this is the last moment to answer.
  session.response?.finish();
  session.closed = true;
  session.throttle.release();
  ircd.sessions.remove(session);
  void session.connection.close();
}

function statistics({ connection: { reader, queue } }: Session): ByteString {
  const kb = (bytes: number): string => `${(bytes / 1024).toFixed(1)} kb`;
  const sent = queue.bytesSent + queue.size;
  return `Connection statistics: client ${kb(reader.bytesRead)}, server ${kb(sent)}.`;
}
