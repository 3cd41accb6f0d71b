import type { Option } from "../../src/config/option.ts";
import type { Section } from "../../src/config/section.ts";
import { SECTIONS } from "../../src/config/sections.ts";

export const page = "docs/options.md";

const INTRODUCTION = `# Configuration

<!-- Written by \`deno task docs\` from src/config/sections/. -->

denircd reads ngIRCd's \`ngircd.conf\`. Every key is optional;
[conf/ngircd.conf](../conf/ngircd.conf) is a sample. SIGHUP and REHASH read the configuration
again: a key that was removed returns to its default, and a reload that fails changes nothing.
A reload also fails if an included file that was in use can no longer be read.

## Files

\`--config FILE\` names the file; the Debian package's service gives it
\`/etc/denircd/denircd.conf\`. Without that flag, the first \`ngircd.conf\` in \`/etc/ngircd\`, \`/etc\`,
\`/usr/local/etc\` and \`~/.denircd\` is used, or else the defaults. The _standard folder_ is the one of these
in which the configuration was found, or \`/etc/ngircd\` if it was in none. Relative paths start at the working
directory.

The configuration and its MOTD, help and key files may be in UTF-8, UTF-16 or Latin-1, with or
without a byte-order mark, and with any line ending. Clients get UTF-8, and passwords are compared
in that form. For another charset, or to pass the bytes on as they are, set \`FileCharset\`.

## Syntax

\`\`\`ini
# A comment has a line of its own, and starts with # or ;
[Global]
Name = irc.example.net
Ports = 6667, 6668
\`\`\`

- Sections and keys may be in any case. If a key is given twice, the last value counts, even for a list.
- A **string** is everything after the \`=\`, without the blanks around it. There is no quoting:
  \`#\`, \`;\` and quotes are part of the value.
- A **boolean** is \`yes\`, \`true\` or a number other than 0; or \`no\`, \`false\` or 0.
- A boolean or **number** in quotes, followed by a comment, or spelled \`on\` or \`off\` is understood too,
  with a warning.
- A **list** is separated by commas.

## Checking

\`denircd --configtest\` lists each problem with its file and line, then all values, with secrets
masked. It exits with 1 if the daemon would refuse the configuration, as for an unreadable file or
an invalid server name. Other problems are warnings, which fail the test only with \`--strict\`.
`;

export function render(): string {
  return [INTRODUCTION, ...Object.values<Section>(SECTIONS).map(renderSection)].join("\n");
}

function renderSection({ name, doc, options, olderKeys = [] }: Section): string {
  const current = Object.values(options).map((option) =>
    `- **${option.key}** (${option.kind}). ${option.doc}${renderDefault(option)}`
  );
  const older = olderKeys.map(({ option, successor }) =>
    `- **${option.key}** (${option.kind}). Older form of \`${
      options[successor]?.key
    }\`. ${option.doc}`
  );
  return [`## [${name}]`, "", doc, "", ...current, ...older, ""].join("\n");
}

function renderDefault(option: Option<unknown>): string {
  const shown = option.show(option.default).join();
  const text = option.defaultDoc ?? (shown && `\`${shown}\``);
  return text && ` Default: ${text}.`;
}
