import type { Answer, ServiceContext } from "../../commands/command.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { startDate } from "../../protocol/dates.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import type { Session } from "../../sessions/session.ts";

/** NickServ's CLIENTS, which shows an account its connections and ends one. */
export class ClientList {
  /** Given when a session is first listed, and never again: a number can't come to mean another. */
  readonly #numbers = new WeakMap<Session, number>();
  #lastNumber = 0;

  list(context: ServiceContext): Answer {
    const sessions = sessionsOfAccount(context);
    for (const session of sessions) context.tell(this.#describe(context, session));
    return `Connections to this server: ${sessions.length}`;
  }

  end(context: ServiceContext, which: ByteString): Answer {
    const { ircd, session: own } = context;
    const chosen = sessionsOfAccount(context).filter((session) =>
      this.#numbers.get(session)?.toString() === which || session.device === foldCase(which)
    );
    if (chosen.length === 0) {
      return new Failure("UNKNOWN_CLIENT", "No connection has that number or device. See CLIENTS");
    }
    // A device that reconnected may still have its former connection, which is then the one meant.
    const others = chosen.filter((session) => session !== own);
    for (const session of others.length > 0 ? others : chosen) {
      session.dropped = true;
      disconnect(ircd, session, "Ended by the account's owner");
    }
    return `Connections ended: ${others.length}`;
  }

  #describe({ network, session: own }: ServiceContext, session: Session): ByteString {
    if (!this.#numbers.has(session)) this.#numbers.set(session, ++this.#lastNumber);
    const { address, away, connection, device, secure } = session;
    const traits = [
      device && `device ${device}`,
      `from ${address}`,
      secure ? "with TLS" : "without TLS",
      `since ${startDate(connection.opened)}`,
      away !== undefined && "away",
      session === own && "this connection",
    ].filter(Boolean);
    return `${this.#numbers.get(session)}: ${session.nickIn(network())}, ${traits.join(", ")}`;
  }
}

function sessionsOfAccount({ ircd, session: own }: ServiceContext): Session[] {
  return ircd.sessions.all.values().filter(({ login }) => login?.id === own.login!.id).toArray();
}
