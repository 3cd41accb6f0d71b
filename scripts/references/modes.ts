import { EXTENDED_BANS } from "../../src/protocol/extended_bans.ts";
import { CHANNEL_MODES, type ChannelMode, USER_MODES } from "../../src/protocol/modes.ts";
import { type Rank, RANKS } from "../../src/protocol/ranks.ts";
import { markdownTable } from "../markdown_table.ts";

export const page = "docs/modes.md";

const PARAMETERS = { list: "mask", key: "key", value: "number", flag: "", rank: "nick" };
const SETTERS = { user: "the user", operator: "an IRC operator", server: "the server" };

function changer({ changedBy, operatorSets }: ChannelMode): string {
  if (changedBy === "server") return "services";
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
    [letter, { meaning, setBy, removedBy }],
  ) => [`\`${letter}\``, meaning, SETTERS[setBy], SETTERS[removedBy]]);

  return `# Modes

<!-- Written by \`deno task docs\` from src/protocol/modes.ts and extended_bans.ts. -->

## Channel modes

One MODE command takes [several changes](limits.md#one-command). With \`OperCanUseMode\`, IRC
operators need no rank. Channels that start with \`+\` have no modes.

${markdownTable(["Mode", "Parameter", "Meaning", "Lowest rank to change it"], settings)}

## Ranks

${markdownTable(["Mode", "Prefix", "Meaning", "Lowest rank to change it"], ranks)}

## Masks and extended bans

The lists \`b\`, \`e\` and \`I\` share [one limit](limits.md#users-and-channels). An entry is \`nick!user@host\`, with \`*\`
and \`?\` as wildcards; missing parts become \`*\`. The host may be a CIDR range, as in \`*!*@192.0.2.0/24\`. An
entry may also be one of these:

${markdownTable(["Entry", "Meaning"], bans)}

    MODE #help +b m:*!*@*.example.net    mutes a domain
    MODE #help +e m:a:*                  except those who are logged in
    MODE #staff +iI a:alice              lets in one account

A banned or muted member without a rank can't set the topic or change their real name, their PART,
QUIT and REDACT have no reason, and \`away-notify\` shows them as just "Away". A muted member can't
change their nick either (435). An invitation passes a ban only if it comes from a
half-operator or above, or from services.

An \`a:\` entry matches only a login that this server has checked, or that services with a \`ServiceMask\`
have announced. If it names a built-in account, it is bound to that account: it doesn't match the same
name in another server's database, and it is removed when the account is deleted. One from a
\`[Channel]\` block stays in the list then, and matches nobody until someone sets it again with MODE.
An entry whose account doesn't exist yet matches by name. In \`e\` and \`I\` it is bound to whoever
first registers that name, so set it only after they have.
Users of an ngIRCd see the binding after the name, as in \`a:alice/0badcafe.Kq3vT0x8mZp1Lw9e\`.

ngIRCd servers enforce neither ranges, these entries nor mode \`C\`: see [ircv3.md](ircv3.md#in-a-network-with-ngircd).

## User modes

${markdownTable(["Mode", "Meaning", "Set by", "Removed by"], users)}
`;
}
