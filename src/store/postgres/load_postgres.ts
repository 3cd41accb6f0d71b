// @ts-types="@types/pg"
import pg from "pg";
import { parse, toClientConfig } from "pg-connection-string";
import { fromOctets, type Text } from "../../protocol/bytes.ts";
import type { Driver } from "../database.ts";
import { PostgresDatabase } from "./postgres_database.ts";

const TIMEOUT_MS = 5000;

const { BYTEA, INT8 } = pg.types.builtins;
const parseBytea = pg.types.getTypeParser(BYTEA);
const types = new pg.TypeOverrides();
types.setTypeParser(BYTEA, (value) => fromOctets(parseBytea(value)));
types.setTypeParser(INT8, Number);

/** Reads the URL, and the certificate files that it names, while they can still be reached. */
export function loadPostgres(url: Text): Driver {
  const given = readUrl(url);
  const password = String(given.password || (Deno.env.get("PGPASSWORD") ?? ""));
  const config: pg.ClientConfig = {
    application_name: "denircd",
    ...given,
    // A function, or the driver would load its reader of ~/.pgpass, which fails after chroot.
    password: () => password,
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: TIMEOUT_MS,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: 3 * TIMEOUT_MS,
    statement_timeout: 2 * TIMEOUT_MS,
    // A server that hangs inside a transaction must not keep the others from writing.
    idle_in_transaction_session_timeout: TIMEOUT_MS,
  };
  return { open: () => Promise.resolve(new PostgresDatabase(config)), discard() {} };
}

function readUrl(url: Text): pg.ClientConfig {
  try {
    return toClientConfig(parse(url, { useLibpqCompat: true }));
  } catch (error) {
    // The cause is dropped here, because the parser's error quotes the URL with its password.
    if (!(error instanceof TypeError || error instanceof URIError)) throw error;
    throw new Error("the URL is malformed; special characters in a password need %-escapes");
  }
}
