import type { User } from "../state/user.ts";
import type { Context } from "./context.ts";

/**
 * Asks a rule about a command's sender twice: with the user's hosts, and with those of this
 * connection. A channel's ban or mute on either then holds. Gives the first objection.
 */
export function askWithBothHosts<Objection>(
  { session, user }: Pick<Context, "session" | "user">,
  rule: (sender: User) => Objection,
): Objection | undefined {
  return rule(user) || (session.hosts && rule(session.withOwnHosts(user)));
}
