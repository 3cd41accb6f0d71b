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
and \`?\` as wildcards; missing parts become \`*\`. It may also be one of these:

${markdownTable(["Entry", "Meaning"], bans)}

    MODE #help +b m:*!*@*.example.net    mutes a domain
    MODE #help +e m:a:*                  except those who are logged in
    MODE #staff +iI a:alice              lets in one account

A muted member also can't set the topic, and leaves without a reason. ngIRCd servers enforce neither
these entries nor mode \`C\`: see [ircv3.md](ircv3.md#in-a-network-with-ngircd).

## User modes

${markdownTable(["Mode", "Meaning", "Set by", "Removed by"], users)}
`;
}
