import type { User } from "../state/user.ts";
import { withdrawOperatorBlock } from "./operators.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

/** Adds a session to a user who is in the network already. Other users see nothing of it. */
export function attach({ sessions, delivery }: SessionHost, session: Session, user: User): void {
  sessions.bind(session, sessions.byUser.get(user.id)!);
  delivery.addClient(session, user);
}

/** Takes a session from its user, who stays in the network. */
export function detach(host: SessionHost, session: Session, user: User): void {
  const { sessions, delivery } = host;
  const local = sessions.byUser.get(user.id)!;
  local.sessions = local.sessions.filter((other) => other !== session);
  delivery.removeClient(session, user);
  withdrawOperatorBlock(host, session, user);
}
