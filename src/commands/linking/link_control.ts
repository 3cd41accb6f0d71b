import type { ServerConfig } from "../../config/config.ts";
import type { Connection } from "../../net/lines/connection.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { ServerGreeting } from "../../protocol/server_greeting.ts";
import type { Server, ServerId } from "../../state/server.ts";

/** The links to other servers, as commands see them. */
export interface LinkControl {
  readonly established: ReadonlyMap<ServerId, { server: Server; connection: Connection }>;
  /** Takes over a connection that has greeted as a server. Resolves when it is closed. */
  accept(connection: Connection, greeting: ServerGreeting): Promise<void>;
  /** Dials now, and again whenever a configured link is lost. */
  connect(block: ServerConfig): void;
  /** Ends a link and stops dialling it. False where no such link is configured or up. */
  disconnect(name: ByteString, reason: ByteString): boolean;
  /** Ends a link, which may be dialled again. */
  split(server: ServerId, reason: ByteString): void;
}
