import type { Text } from "../protocol/bytes.ts";
import { UsageError } from "./command_line.ts";
import type { Call } from "./invocation.ts";

interface Subcommand {
  /** Its own words, then its operands in capitals, with brackets around optional ones. */
  readonly syntax: string;
  readonly help: string;
  /** Its own flags, by name. Each takes a value. */
  readonly flags?: Readonly<Record<string, { readonly value: string; readonly help: string }>>;
  /** Throws to fail, with a message of one line. */
  run(call: Call, ...operands: Text[]): Promise<void>;
}

const storage = () => import("./storage_subcommands.ts");
const accounts = () => import("./account_subcommands.ts");
const channels = () => import("./channel_subcommands.ts");

export const SUBCOMMANDS: readonly Subcommand[] = [
  {
    syntax: "init [FOLDER]",
    help: "set up a new server, in ~/.denircd by default; asks, or takes these flags",
    flags: {
      name: { value: "HOST", help: "the name under which people reach the server" },
      admin: { value: "NICK", help: "your account; the password comes from standard input" },
      listen: { value: "ADDRESS", help: "listen on this address only" },
      acme: { value: "EMAIL", help: "get a certificate from Let's Encrypt, and accept its terms" },
    },
    run: async (call, folder) => (await import("./init/init.ts")).init(call, folder),
  },
  {
    syntax: "hash",
    help: "print a password's hash for the configuration; reads a prompt or standard input",
    run: async () => (await import("./read_password.ts")).printHash(),
  },
  {
    syntax: "health",
    help: "exit with 0 if the running daemon answers",
    run: async ({ config }) => (await import("./check_health.ts")).checkHealth(config),
  },
  {
    syntax: "account add NAME",
    help: "make an account; the password comes from a prompt or standard input",
    run: async (call, name) => (await accounts()).addAccount(call, name),
  },
  {
    syntax: "account passwd NAME",
    help: "set an account's password in the same way",
    run: async (call, name) => (await accounts()).setPassword(call, name),
  },
  {
    syntax: "account remove NAME",
    help: "delete an account, with its private history",
    run: async (call, name) => (await accounts()).removeAccount(call, name),
  },
  {
    syntax: "account list",
    help: "print the accounts, and when each was made",
    run: async (call) => (await accounts()).listAccounts(call),
  },
  {
    syntax: "channel list",
    help: "print the registered channels, their founders, and when each was registered",
    run: async (call) => (await channels()).listChannels(call),
  },
  {
    syntax: "channel transfer CHANNEL NAME",
    help: "make an account the founder of a channel",
    run: async (call, channel, name) => (await channels()).transferChannel(call, channel, name),
  },
  {
    syntax: "channel drop CHANNEL",
    help: "unregister a channel",
    run: async (call, channel) => (await channels()).dropChannel(call, channel),
  },
  {
    syntax: "backup FILE",
    help: "write a copy of the database to a new file",
    run: async (call, file) => (await storage()).backup(call, file),
  },
  {
    syntax: "storage copy FROM TO",
    help: "copy a database, by path or URL, into an empty one",
    run: async (_, from, to) => (await storage()).copy(from, to),
  },
];

const OPTIONS = {
  ...Object.fromEntries(
    SUBCOMMANDS.flatMap(({ flags = {} }) => Object.keys(flags))
      .map((name) => [name, { type: "string" } as const]),
  ),
  config: { type: "string", short: "f" },
} as const;

/** Runs the subcommand that the arguments name, and says whether they name one. */
export async function runSubcommand(
  args: readonly string[],
  program: Call["program"],
): Promise<boolean> {
  // A plain start is spared the loading of node:util.
  if (!SUBCOMMANDS.some(({ syntax }) => args.includes(syntax.split(" ")[0]!))) return false;
  const { parseArgs } = await import("node:util");
  const { values, positionals } = parseArgs({ args: [...args], options: OPTIONS, strict: false });
  const family = SUBCOMMANDS.filter(({ syntax }) => syntax.split(" ")[0] === positionals[0]);
  if (family.length === 0) return false;

  const { config, ...given } = values;
  for (const { syntax, flags = {}, run } of family) {
    const words = syntax.split(" ");
    const own = words.filter((word) => word !== word.toUpperCase());
    const needed = words.filter((word) => !word.startsWith("["));
    const fits = positionals.length >= needed.length && positionals.length <= words.length &&
      own.every((it, at) => it === positionals[at]);
    const flagsFit = Object.entries(given)
      .every(([name, value]) => Object.hasOwn(flags, name) && typeof value === "string");
    if (!fits || typeof config === "boolean" || !flagsFit) continue;
    await run({ config, program, flags: given as Call["flags"] }, ...positionals.slice(own.length));
    return true;
  }
  throw new UsageError(`expected ${family.map(({ syntax }) => `"${syntax}"`).join(" or ")}`);
}

export function subcommandUsage(program: string): string {
  const lines = SUBCOMMANDS.flatMap(({ syntax, help, flags = {} }) => [
    `  ${syntax.padEnd(29)} ${help}`,
    ...Object.entries(flags).map(([name, flag]) =>
      `    ${`--${name} ${flag.value}`.padEnd(27)} ${flag.help}`
    ),
  ]);
  return [`Or: ${program} [--config FILE] COMMAND`, "", ...lines].join("\n");
}
