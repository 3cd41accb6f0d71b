import { EXTENDED_BANS } from "../../src/protocol/extended_bans.ts";
import { CHANNEL_MODES, type ChannelMode, USER_MODES } from "../../src/protocol/modes.ts";
import { type Rank, RANKS } from "../../src/protocol/ranks.ts";
import { markdownTable } from "../markdown_table.ts";

export const page = "docs/modes.md";

const PARAMETERS = { list: "mask", key: "key", value: "number", flag: "", rank: "nick" };
const SETTERS = { user: "the user", operator: "an IRC operator", server: "the server" };

function changer({ changedBy, operatorSets }: ChannelMode): string {
  if (changedBy === "server") return "ChanServ or services";
  const { title } = RANKS[changedBy];
  return operatorSets ? `${title}; set by IRC operators, with \`OperCanUseMode\`` : title;
}

export function render(): string {
  const modes = [...CHANNEL_MODES];
  const settings = modes.filter(([, { kind }]) => kind !== "rank").map((
    [letter, mode],
  ) => [`\`${letter}\``, PARAMETERS[mode.kind], mode.meaning, changer(mode)]);
  const ranks = modes.filter(([, { kind }]) => kind === "rank").map((
    [letter, mode],
  ) => [`\`${letter}\``, `\`${RANKS[letter as Rank].prefix}\``, mode.meaning, changer(mode)]);
  const bans = Object.values(EXTENDED_BANS).map(({ form, meaning }) => [`\`${form}\``, meaning]);
  const users = [...USER_MODES].map((
    [letter, { meaning, setBy, removedBy, privilege }],
  ) => [
    `\`${letter}\``,
    meaning,
    SETTERS[setBy] + (privilege ? ` with \`${privilege}\`` : ""),
    SETTERS[removedBy],
  ]);

  return `# Modes

<!-- Written by \`deno task docs\` from src/protocol/modes.ts and extended_bans.ts. -->

## Channel modes

One MODE command can make [several changes](limits.md#one-command). With \`OperCanUseMode\`, IRC
operators with the privilege \`channels\` need no rank. Channels that start with \`+\` have no modes.

${markdownTable(["Mode", "Parameter", "Meaning", "Lowest rank to change it"], settings)}

## Ranks

${markdownTable(["Mode", "Prefix", "Meaning", "Lowest rank to change it"], ranks)}

## Masks and extended bans

The lists \`b\`, \`e\` and \`I\` share [one limit](limits.md#users-and-channels). An entry is \`nick!user@host\`, with \`*\`
and \`?\` as wildcards; missing parts become \`*\`. The host may be a CIDR range, as in \`*!*@192.0.2.0/24\`. An entry may also be one of these extended bans:

${markdownTable(["Entry", "Meaning"], bans)}

    MODE #help +b m:*!*@*.example.net    mutes a domain
    MODE #help +e m:a:*                  except those who are logged in
    MODE #staff +iI a:alice              lets in one account

A banned or muted member without a rank has no other way to show text either. They can't set the
topic or change their real name. The reasons of their PART, QUIT and REDACT are left out, and
\`away-notify\` shows them as just "Away". A muted member also can't change their nick (435).

An invitation lets a banned user in only if it comes from a half-operator or above, or from services.

An \`a:\` entry matches only a login that this server has checked, or that services with a \`ServiceMask\`
have announced. An entry for a built-in account is _bound_ to that very account:

- It doesn't match an account of the same name in another server's database.
- It is removed when the account is deleted. If it came from a \`[Channel]\` block it stays in the
  list, but matches nobody until someone sets it again with MODE.
- If the account doesn't exist yet, a ban matches by name. An entry of \`e\` or \`I\` is bound to
  whoever registers that name first, so set it only after the right person has registered. Until
  then, it matches a PAM or services account of that name.
- A server without built-in accounts, such as an ngIRCd, can't bind an entry of \`e\` or \`I\`. Each
  server that gets the entry binds it to its own account of that name, unless it uses services.
- Users of an ngIRCd see the binding after the name, as in \`a:alice/0badcafe.Kq3vT0x8mZp1Lw9e\`.

ngIRCd servers don't enforce CIDR ranges, extended bans or mode \`C\`: see
[In a network with ngIRCd](ircv3.md#in-a-network-with-ngircd).

## User modes

${markdownTable(["Mode", "Meaning", "Set by", "Removed by"], users)}
`;
}
