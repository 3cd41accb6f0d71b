import type { Text } from "../protocol/bytes.ts";

interface Parameter {
  /** The environment variable that libpq reads where the URL is silent. */
  readonly variable?: string;
  /** The values that are obeyed, as a list, or as a pattern and its name. Without it, any text. */
  readonly takes?: readonly string[] | { readonly pattern: RegExp; readonly name: string };
}

const INTEGER = { pattern: /^\s*[-+]?\d{1,6}\s*$/, name: "a whole number" };
const ONE_HOST = { pattern: /^[^,]*$/, name: "one host" };
const NEW_TLS = ["TLSv1.2", "TLSv1.3"];

/** The parameters of libpq that are obeyed. Any other is refused, since it may be a safeguard. */
const PARAMETERS = {
  host: { variable: "PGHOST", takes: ONE_HOST },
  hostaddr: { variable: "PGHOSTADDR", takes: { pattern: /^[\da-f:.]*$/i, name: "one address" } },
  port: { variable: "PGPORT", takes: { pattern: /^\d{0,5}$/, name: "one port" } },
  dbname: { variable: "PGDATABASE" },
  user: { variable: "PGUSER" },
  password: { variable: "PGPASSWORD" },
  options: { variable: "PGOPTIONS" },
  application_name: { variable: "PGAPPNAME" },
  fallback_application_name: {},
  client_encoding: { takes: { pattern: /^(utf-?8|unicode|auto|)$/i, name: "UTF8" } },
  connect_timeout: { variable: "PGCONNECT_TIMEOUT", takes: INTEGER },
  keepalives: { takes: INTEGER },
  keepalives_idle: { takes: INTEGER },
  target_session_attrs: {
    variable: "PGTARGETSESSIONATTRS",
    takes: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
  },
  // `allow` is refused: libpq takes it for "no TLS if possible", and the driver `pg` for `verify-full`.
  sslmode: {
    variable: "PGSSLMODE",
    takes: ["disable", "prefer", "require", "verify-ca", "verify-full"],
  },
  sslrootcert: { variable: "PGSSLROOTCERT" },
  sslcrl: { variable: "PGSSLCRL" },
  sslcert: { variable: "PGSSLCERT" },
  sslkey: { variable: "PGSSLKEY" },
  sslpassword: {},
  sslsni: { variable: "PGSSLSNI", takes: ["0", "1"] },
  sslcompression: { takes: ["0"] },
  sslnegotiation: { variable: "PGSSLNEGOTIATION", takes: ["postgres"] },
  ssl_min_protocol_version: {
    variable: "PGSSLMINPROTOCOLVERSION",
    takes: ["TLSv1", "TLSv1.1", ...NEW_TLS],
  },
  ssl_max_protocol_version: { variable: "PGSSLMAXPROTOCOLVERSION", takes: NEW_TLS },
  channel_binding: { variable: "PGCHANNELBINDING", takes: ["disable", "prefer", "require"] },
  gssencmode: { variable: "PGGSSENCMODE", takes: ["disable", "prefer"] },
} as const satisfies Record<string, Parameter>;

type Name = keyof typeof PARAMETERS;

/** What a PostgreSQL URL says, by the names that libpq gives its parts. */
export type PostgresParameters = Partial<Record<Name, Text>>;

/** As in libpq, a password may hold `?` and `#`. It may hold `@` too, as the last one ends it. */
const URL_PARTS =
  /^[a-z]+:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/]*))?@)?(?:\[(?<ipv6>[^\]]+)\]|(?<host>[^:/?@]*))(?::(?<port>\d*))?(?:\/(?<dbname>[^?]*))?(?:\?(?<query>.*))?$/is;

/** It doesn't quote the URL, in which the password can't be told from the rest. */
const MALFORMED = "the URL is malformed; it names one host, and special characters need %-escapes";

/**
 * Reads a URL as libpq does, with the `environment` for what it leaves out. It throws for a parameter
 * or a value that would not be obeyed, and names it.
 */
export function readPostgresUrl(
  url: Text,
  environment: (variable: string) => string | undefined = () => undefined,
): PostgresParameters {
  const { query, ipv6, host = ipv6, ...rest } = URL_PARTS.exec(url)?.groups ?? {};
  if (host === undefined || Number(rest.port) > 65535) throw new Error(MALFORMED);

  const parameters: PostgresParameters = {};
  for (const [name, value] of Object.entries({ host, ...rest })) {
    if (value) parameters[name as Name] = checked(name, unescaped(value));
  }
  let saysSsl = false;
  for (const pair of query?.split("&").filter(Boolean) ?? []) {
    const [, written, value] = /^([^=]+)=(.*)$/s.exec(pair)?.map(unescaped) ?? [];
    if (written === undefined || value === undefined) throw new Error(MALFORMED);
    if (written === "ssl" && value === "true") saysSsl = true;
    else parameters[written as Name] = checked(written, value);
  }
  // Only the URL's own `sslmode` can ask for TLS with less than the whole check. Here we follow the
  // driver `pg`, which is stricter than libpq, because configurations rely on it.
  const namesFile = parameters.sslrootcert || parameters.sslcert || parameters.sslkey;
  const inherited = environment("PGSSLMODE") ?? "";
  if (saysSsl || namesFile || ["prefer", "require", "verify-ca"].includes(inherited)) {
    parameters.sslmode ??= "verify-full";
  }
  for (const [name, { variable }] of Object.entries<Parameter>(PARAMETERS)) {
    const value = variable && environment(variable);
    if (value) parameters[name as Name] ??= checked(name, value, variable);
  }
  return parameters;
}

function checked(name: string, value: Text, source = `the URL's "${name}"`): Text {
  if (!Object.hasOwn(PARAMETERS, name)) {
    throw new Error(`the URL's parameter "${name}" is unknown, or not supported`);
  }
  const { takes }: Parameter = PARAMETERS[name as Name];
  if (!takes || ("pattern" in takes ? takes.pattern.test(value) : takes.includes(value))) {
    return value;
  }
  throw new Error(`${source} takes only ${"pattern" in takes ? takes.name : takes.join(", ")}`);
}

/** A `+` is not a space. A `%` that begins no escape stands for itself. */
function unescaped(text: Text): Text {
  try {
    return text.replace(/(%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw new Error(MALFORMED);
  }
}
