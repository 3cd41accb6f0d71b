import type { Socket } from "node:net";
// @ts-types="@types/pg"
import pg from "pg";
import type { PostgresParameters } from "../../config/postgres_url.ts";
import { reasonOf } from "../../log/error_text.ts";
import { fromOctets } from "../../protocol/bytes.ts";
import { requireChannelBinding } from "./channel_binding.ts";
import {
  type Endpoint,
  isSocketFolder,
  negotiateTls,
  NoTlsError,
  openSocket,
} from "./open_socket.ts";
import { loadTlsSettings, type TlsSettings } from "./tls_settings.ts";

/** How long a request waits for a connection, and a connection for a sign of life. */
export const TIMEOUT_MS = 5000;
/** How long a server gets to close a connection that we have ended. */
const GOODBYE_MS = 1000;
/** The SQLSTATE with which pg_hba.conf refuses a connection. */
const NOT_ADMITTED = "28000";

const { BYTEA, INT8 } = pg.types.builtins;
const parseBytea = pg.types.getTypeParser(BYTEA);
const types = new pg.TypeOverrides();
types.setTypeParser(BYTEA, (value) => fromOctets(parseBytea(value)));
types.setTypeParser(INT8, Number);

/**
 * Sets our limits in place of the server's, unless the URL's `options` have set them. They are
 * not sent with the login, where PgBouncer refuses them. The second limit keeps a daemon that hangs
 * inside a transaction from blocking the others' writes.
 */
const PREPARE_SESSION = `
  SELECT set_config(name, wanted, false) FROM pg_settings JOIN (VALUES
    ('statement_timeout', '${2 * TIMEOUT_MS}'),
    ('idle_in_transaction_session_timeout', '${TIMEOUT_MS}'),
    ('lock_timeout', '0')
  ) AS limits (name, wanted) USING (name) WHERE source <> 'client'`;

/** For each `target_session_attrs` that demands something of the server, the demand in SQL. */
const SERVER_KINDS: Readonly<Record<string, string>> = {
  "read-write": "current_setting('transaction_read_only') = 'off'",
  "read-only": "current_setting('transaction_read_only') = 'on'",
  "primary": "NOT pg_is_in_recovery()",
  "standby": "pg_is_in_recovery()",
};

/** Makes connections to one PostgreSQL database, in the way that its URL asks for. */
export class Connector {
  private constructor(
    private readonly parameters: PostgresParameters,
    private readonly endpoint: Endpoint,
    private readonly security: TlsSettings,
  ) {}

  /** Reads the files that the parameters name, while they can still be reached. */
  static async load(parameters: PostgresParameters): Promise<Connector> {
    const { host, hostaddr, port, keepalives, keepalives_idle } = parameters;
    const endpoint = {
      host: hostaddr || host || "localhost",
      port: Number(port || 5432),
      keepAliveMs: Number(keepalives) === 0
        ? undefined
        : Math.max(Number(keepalives_idle ?? 0), 0) * 1000 || TIMEOUT_MS,
    };
    const security = await loadTlsSettings(
      isSocketFolder(endpoint.host) ? {} : parameters,
      host || endpoint.host,
    );
    return new Connector(parameters, endpoint, security);
  }

  /** Resolves to a connection that is ready for queries. End it with `hangUp`. */
  async connect(): Promise<pg.Client> {
    const deadline = new AbortController();
    const seconds = Number(this.parameters.connect_timeout ?? TIMEOUT_MS / 1000);
    const expire = () => deadline.abort(new Error("Timeout while connecting"));
    // As in libpq, 0 is no limit, and 1 is 2.
    const timer = seconds > 0 ? setTimeout(expire, Math.max(seconds, 2) * 1000) : undefined;
    try {
      return await this.#tryEachWay(deadline.signal);
    } catch (error) {
      throw deadline.signal.aborted ? deadline.signal.reason : error;
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Goes on without TLS only if the server has none, or its pg_hba.conf admits none. libpq does so
   * after any failure, but then a bad certificate or a hiccup would send the password in the clear.
   */
  async #tryEachWay(signal: AbortSignal): Promise<pg.Client> {
    const failures: unknown[] = [];
    for (const way of this.security.attempts) {
      const socket = await openSocket(this.endpoint, signal);
      try {
        const stream = way === "tls" ? await negotiateTls(socket, this.security.tls!) : socket;
        return await this.#logIn(stream, way === "tls");
      } catch (error) {
        socket.destroy();
        failures.push(error);
        const isTurnedDown = error instanceof pg.DatabaseError && error.code === NOT_ADMITTED;
        if (!(error instanceof NoTlsError || isTurnedDown)) break;
      }
    }
    const telling = failures.filter((error) => !(error instanceof NoTlsError));
    const reasons = new Set((telling.length > 0 ? telling : failures).map(reasonOf));
    throw new Error([...reasons].join("; then "), { cause: failures[0] });
  }

  async #logIn(stream: Socket, isSecure: boolean): Promise<pg.Client> {
    const { user, password = "", dbname, options, channel_binding = "disable" } = this.parameters;
    const { application_name, fallback_application_name = "denircd" } = this.parameters;
    const client = new pg.Client({
      stream: () => asUnconnected(stream),
      ssl: false,
      enableChannelBinding: isSecure && channel_binding !== "disable",
      user,
      // A function, or the driver would load its reader of ~/.pgpass, which fails after chroot.
      password: () => password,
      database: dbname,
      options,
      application_name: application_name || fallback_application_name,
      types,
      query_timeout: 3 * TIMEOUT_MS,
    });
    // A query that an error breaks fails by itself.
    client.on("error", () => hangUp(client));
    const checkBinding = channel_binding === "require" && requireChannelBinding(client, isSecure);
    await client.connect();
    if (checkBinding) checkBinding();
    await client.query(PREPARE_SESSION);
    await checkKindOfServer(client, this.parameters.target_session_attrs ?? "any");
    return client;
  }
}

/** The driver insists on connecting its socket, so that step is made to succeed at once. */
function asUnconnected(socket: Socket): Socket {
  return Object.assign(socket, { connect: () => queueMicrotask(() => socket.emit("connect")) });
}

async function checkKindOfServer(client: pg.Client, kind: string): Promise<void> {
  const demand = SERVER_KINDS[kind];
  if (demand && !(await client.query(`SELECT ${demand} AS fits`)).rows[0].fits) {
    throw new Error(`target_session_attrs=${kind}, but the server is of another kind`);
  }
}

/** Ends a connection, also one whose server has gone silent. It never rejects. */
export async function hangUp(client: pg.Client): Promise<void> {
  const timer = setTimeout(() => client.connection.stream.destroy(), GOODBYE_MS);
  await client.end();
  clearTimeout(timer);
}
