import { parseArgs } from "@std/cli/parse-args";

/** A wrong call, which exits with status 2. */
export class UsageError extends Error {}

export interface Flag {
  readonly short?: string;
  /** What the flag's argument is called, if it takes one. */
  readonly value?: string;
  readonly help: string;
}

export const FLAGS = {
  config: { short: "f", value: "FILE", help: "read this configuration file" },
  configtest: { short: "t", help: "check and print the configuration, then exit" },
  strict: { help: "with --configtest: fail on warnings too" },
  nodaemon: { short: "n", help: "stay in the foreground (the default, unless named ngircd)" },
  daemon: { help: "detach once the ports are bound, and log to syslog" },
  passive: { short: "p", help: "don't dial other servers unless an operator asks" },
  debug: { short: "d", help: "log debug messages" },
  syslog: { short: "y", help: "log to syslog in the foreground too" },
  "log-format": { value: "FORMAT", help: "write the log as text (the default) or json" },
  version: { short: "V", help: "print the version and exit" },
  help: { short: "h", help: "print this text and exit" },
} as const satisfies Record<string, Flag>;

export type Flags = {
  readonly [Name in keyof typeof FLAGS]: (typeof FLAGS)[Name] extends { value: string }
    ? string | undefined
    : boolean;
};

const ENTRIES = Object.entries<Flag>(FLAGS);
const SWITCHES = ENTRIES.filter(([, flag]) => !flag.value).map(([name]) => name);
const VALUED = ENTRIES.filter(([, flag]) => flag.value).map(([name]) => name);

/** Reads the daemon's flags, or throws a {@link UsageError}. */
export function parseCommandLine(args: readonly string[]): Flags {
  const parsed: Record<string, unknown> & { _: unknown[] } = parseArgs(args, {
    boolean: SWITCHES,
    string: VALUED,
    alias: Object.fromEntries(ENTRIES.flatMap(([name, { short }]) => short ? [[name, short]] : [])),
    unknown(argument: string) {
      throw new UsageError(`unknown argument "${argument}"`);
    },
  });
  if (parsed._.length > 0) throw new UsageError(`unknown argument "${parsed._[0]}"`);
  for (const [name, { value }] of ENTRIES) {
    if (parsed[name] === "" && value) throw new UsageError(`--${name} needs a ${value}`);
    if (!value && typeof parsed[name] !== "boolean") {
      throw new UsageError(`--${name} takes no value`);
    }
  }
  const flags = parsed as unknown as Flags;
  if (flags.daemon && flags.nodaemon) throw new UsageError("--daemon contradicts --nodaemon");
  if (flags.strict && !flags.configtest) throw new UsageError("--strict needs --configtest");
  if (!["text", "json"].includes(flags["log-format"] ?? "text")) {
    throw new UsageError("--log-format is text or json");
  }
  return flags;
}

export function usage(program: string): string {
  const lines = ENTRIES.map(([name, { short, value = "", help }]) =>
    `  ${short ? `-${short},` : "   "} ${`--${name} ${value}`.padEnd(20)} ${help}`
  );
  return [`Usage: ${program} [OPTION]...`, "", ...lines].join("\n");
}
