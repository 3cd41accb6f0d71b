import { type Flag, FLAGS } from "../../src/cli/command_line.ts";
import { SUBCOMMANDS } from "../../src/cli/subcommands.ts";
import { renderManPage } from "../packaging/roff.ts";

export const page = "docs/man/denircd.8";

const OPENING = `# Synopsis

**denircd** \\[_OPTION_\\]...

**denircd** \\[\`--config\` _FILE_\\] _COMMAND_

# Description

denircd is an IRC server. It runs on ngIRCd's configuration and links with ngIRCd's networks, and
adds IRCv3, accounts, chat history and a web client.

Without a command it serves in the foreground, and logs to standard output. If it finds no
configuration, it serves port 6667 on all addresses, and stores nothing.

Through a link or a copy named \`ngircd\`, the executable suits ngIRCd's init scripts: it detaches
unless given \`-n\`, and root without \`ServerUID\` becomes \`nobody\`.
`;

const SIGNALS = {
  "**TERM**, **INT**, **QUIT**": "Say goodbye to the clients, and exit.",
  "**HUP**": "Reload the configuration and the certificate. Nobody is disconnected, and a reload " +
    "that fails changes nothing.",
  "**USR1**": "Turn debug messages on or off. Ignored after an install with npm or Deno.",
  "**USR2**": "Log the number of connections and the memory in use.",
};

const EXIT_STATUS = {
  "**0**": "A clean stop, or a command that succeeded.",
  "**1**": "A start, a configuration test or a command that failed.",
  "**2**": "A wrong call.",
};

const FILES = {
  "_/etc/ngircd/ngircd.conf_, _/etc/ngircd.conf_, _/usr/local/etc/ngircd.conf_":
    "Without `--config`, the first of these that exists is the configuration.",
  "_~/.denircd/ngircd.conf_": "Written by `init`, and read if none of those exists.",
  "_/etc/denircd/denircd.conf_": "The configuration of the Debian package's service. Give it to " +
    "commands with `--config`.",
  "_/var/lib/denircd_": "The database and the uploads of that service.",
};

const CLOSING = `# Examples

Set up a new server, and start it:

\`\`\`
denircd init
denircd
\`\`\`

Check a configuration before a reload:

\`\`\`
denircd --configtest --strict --config /etc/denircd/denircd.conf
\`\`\`

# See also

**denircd.conf**(5)

The manual is in _docs/_ of the source. The Debian package installs it in
_/usr/share/doc/denircd/docs/_.
`;

export function render(date?: string): string {
  const flags = Object.entries<Flag>(FLAGS).map(describeFlag);
  const commands = SUBCOMMANDS.flatMap(({ syntax, help, flags = {} }): Definition[] => [
    [syntax.replace(/[a-z]+/g, "**$&**").replace(/[A-Z]+/g, "_$&_"), sentence(help)],
    ...Object.entries(flags).map(describeFlag).map(([flag, text]): Definition => [
      `**${syntax.match(/^[a-z ]+/)![0].trim()}** ${flag}`,
      text,
    ]),
  ]);
  const markdown = [
    OPENING,
    section("Options", flags),
    section("Commands", commands),
    section("Signals", Object.entries(SIGNALS)),
    section("Exit status", Object.entries(EXIT_STATUS)),
    section("Files", Object.entries(FILES)),
    CLOSING,
  ].join("\n");
  return renderManPage({ name: "denircd", section: 8, summary: "IRC server", markdown }, date);
}

type Definition = [term: string, text: string];

function describeFlag([name, { short, value, help }]: [string, Flag]): Definition {
  const term = `${short ? `\`-${short}\`, ` : ""}\`--${name}\`${value ? ` _${value}_` : ""}`;
  return [term, sentence(help)];
}

/** A line of `--help` as a sentence, in which Markdown's signs stand for themselves. */
function sentence(help: string): string {
  return `${help[0]!.toUpperCase()}${help.slice(1)}.`.replace(/[\\*_`|~[<]/g, "\\$&");
}

function section(title: string, definitions: Definition[]): string {
  const rows = definitions.map(([term, text]) => `| ${term} | ${text} |`);
  return [`# ${title}`, "", "| | |", "|-|-|", ...rows, ""].join("\n");
}
