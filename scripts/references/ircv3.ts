import { CAPABILITIES } from "../../src/protocol/capabilities.ts";
import { EXTENDED_BANS } from "../../src/protocol/extended_bans.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { markdownTable } from "../markdown_table.ts";

export const page = "docs/ircv3.md";

const BAN_LETTERS = Object.values(EXTENDED_BANS).map(({ letter }) => letter).join("");

const FEATURES = [
  ["`BOT=B`", "User mode `B` shows as a flag in WHO, as 335 in WHOIS, and as the tag `bot`."],
  ["`ELIST=CMNTU`", "LIST takes masks, `!mask`, `>n` and `<n` members, and ages in minutes."],
  [
    `\`EXTBAN=,${BAN_LETTERS}\`, \`ACCOUNTEXTBAN=a\``,
    "[Account bans, mutes and timed bans](modes.md#masks-and-extended-bans).",
  ],
  ["`draft/FILEHOST`, `soju.im/FILEHOST`", "Where accounts [upload files](web.md#uploads)."],
  ["`draft/ICON`", "The URL in `[Global] NetworkIcon`."],
  [`\`MONITOR=${LIMITS.monitoredNicks}\``, "730 and 731 when a nick comes or goes, on any server."],
  ["`SAFELIST`", "LIST is sent at the reader's pace."],
  ["`STATUSMSG=~&@%+`", "A message to `@#channel` reaches that rank and above."],
  ["`TARGMAX`", "How many targets each command takes."],
  ["`UTF8ONLY`", "With `[Options] UTF8Only`: see [UTF-8](#utf-8)."],
  ["`VAPID`", "The key that signs [push notifications](push.md)."],
  ["`WHOX`", "`WHO #channel %tnfa,1` chooses the fields. Addresses are as private as in WHOIS."],
];

const WITH_NGIRCD = [
  ["Mode `C`", "It keeps the mode and passes it on. Its users can still send CTCP to the channel."],
  [
    "`a:` and `m:` entries",
    "It keeps them and passes them on, but doesn't apply them to its own users.",
  ],
  ["Multiline messages", "It gets each line that is not blank as a message."],
  [
    "Metadata",
    "Keys don't cross it, so servers on its two sides don't share them. Its users have none.",
  ],
  ["RELAYMSG", "It gets the bridge's own message, with `<name/discord>` before the text."],
  ["`UTF8ONLY`", "Its users may send any bytes. Clients here get U+FFFD for what is not UTF-8."],
  [
    "`draft/extended-isupport`, `draft/ICON`",
    "Each server has its own 005. Its clients get neither.",
  ],
  [
    "Tags and TAGMSG",
    "They don't cross it. Its messages get an id and a time at the next denircd.",
  ],
  ["STATUSMSG", "Each of its members with the rank gets a private message that names the channel."],
];

export function render(): string {
  const capabilities = Object.entries(CAPABILITIES).map(([name, use]) => [`\`${name}\``, use]);
  return `# IRCv3

<!-- Written by \`deno task docs\` from scripts/references/ircv3.ts and src/protocol/capabilities.ts. -->

A client that asks for no capability sees what ngIRCd would send, apart from the
[listed differences](ngircd.md#differences-in-replies). For browsers, see [WebSocket](web.md#websocket).

## Capabilities

${markdownTable(["Capability", "What it brings"], capabilities)}

A reload sends each user the 005 tokens that have changed, and \`-NAME\` for those that are gone.
If a reload changes the capabilities, clients with \`cap-notify\` get CAP NEW and CAP DEL. Other
clients lose a withdrawn capability without being told.

## Without a capability

${markdownTable(["In 005", "What it brings"], FEATURES)}

INVITE without parameters lists one's invitations, and channel mode \`C\` stops every CTCP but ACTION.
[Commands](commands.md) has the syntax of each command.

## Tags and labels

- A client's tags have [a limit of their own](limits.md#lines), and don't count towards the line's length.
- Client tags (\`+name\`) go along with PRIVMSG, NOTICE and TAGMSG. A tag with a malformed name, or
  with a value that is not UTF-8, is dropped.
- \`time\`, \`msgid\`, \`account\` and \`bot\` are on what users and servers do, not on numerics.
- To use labels, a client needs both \`labeled-response\` and \`batch\`. A query that another server answers gets a
  labeled ACK, and then its replies without a label.
- Clients without \`chghost\` are not told of a new host. The server doesn't fake a QUIT and JOIN.

## Multiline messages

    @label=1 BATCH +a draft/multiline #channel
    @batch=a PRIVMSG #channel :first line
    @batch=a PRIVMSG #channel :second
    @batch=a;draft/multiline-concat PRIVMSG #channel : line, continued
    BATCH -a

- A message has one target, and [a limited size](limits.md#lines).
- It is sent whole or not at all. After one \`FAIL BATCH\`, the rest of the batch is ignored.
- If a line is too long once its sender's mask is added, it is wrapped. Each part counts as a line.
- Clients without the capability get each line that is not blank as a message; the first has the id.
- Each line counts against the flood limit, and mode \`C\` and \`ScrubCTCP\` look at each line.

## Profiles

    METADATA * SET display-name :Алиса
    METADATA #lobby SET avatar :https://example.net/lobby.png
    METADATA * SUB display-name avatar pronouns

Nicks are ASCII, but a display name may be in any alphabet. Any key can be set, within
[the limits](limits.md#users-and-channels). The server never fetches a URL in a value.

| Keys of | Who sets them | Who reads them | What keeps them |
| --- | --- | --- | --- |
| A user | That user | Anyone who knows the nick | Their built-in account |
| A channel | Its operators, and IRC operators with the privilege \`channels\` | Anyone; with mode \`s\`, \`i\` or \`k\`, its members and those IRC operators | Its registration, or mode \`P\` |

- A user gets their account's keys when they log in, and loses them when they log out. If the account
  has no keys yet, it takes over those that the user set as a guest. If the account is logged in under
  several nicks, the others get a change at their next login.
- An IRC operator with the privilege \`kill\` removes an abusive value with
  \`METADATA nick SET display-name\`, or all with \`METADATA nick CLEAR\`. That reaches users of other
  servers too, and the account forgets the keys. To keep the value from being set again, add a filter.
- Values pass the [filters](moderation.md#filters) as the kind \`profile\`.
- A user who is banned or muted in one of their channels can remove keys, but not set them.
  That channel's members are not sent the user's keys.
- WHOIS shows a user's keys (760), unless another server answers it, as for \`WHOIS ann ann\`.
- Subscribers get the present values at a JOIN, at a MONITOR and when a device attaches. In a large
  channel, or if they subscribe later, they get 774 instead, and fetch the values with SYNC.
- \`draft/metadata-3\` notifies with 761 and 766, and \`draft/metadata-2\` with METADATA lines. A client
  with both gets version 3.

## Bridges

    RELAYMSG #lobby alice/discord :hello

Members see a PRIVMSG from \`alice/discord\`, with the bridge's user name and host. The bridge must be a channel
operator, or an IRC operator with the privilege \`channels\`. History keeps the message with its tag.

A relayed name can be moderated like a guest without a rank. \`+b alice/discord\` bans it,
\`+b m:*/discord\` mutes everyone from that network, and slow mode counts each name separately. Modes
\`m\` and \`M\` are the exception: they judge the bridge itself.

Filters read the text, and read the name as a nick. A filter that would kill or ban only blocks the
message, so that a user of the other network can't get the bridge disconnected.

## UTF-8

With \`[Options] UTF8Only\`, a client's line that is not UTF-8 gets \`FAIL <command> INVALID_UTF8\` and
has no effect; only QUIT, PASS and SERVER are exempt. What comes from a link or from history
reaches clients with U+FFFD in place of each invalid sequence. A MOTD that is not UTF-8 is read as
Latin-1. The store and other servers keep
the original bytes. CHARCONV is refused, and a reload that turns the option on ends any conversion that is in use.

## Accounts

\`account-tag\`, \`account-notify\`, \`extended-join\`, WHOX and \`a:\` entries show or match the account
that services, the [built-in accounts](accounts.md) or PAM gave a user.

A client whose USER and PASS satisfy PAM gets its user name as its account. As in ngIRCd, it gets
no mode \`R\` and no message about the login. It gets no account at all if a \`[Server]\` block has a
\`ServiceMask\`, if a built-in account has that name, or with \`CloakUserToNick\`.

## In a network with ngIRCd

Between denircd servers a message keeps its id, its time, its tags and its lines. The rules of a
channel are enforced by the server of the user who joins or speaks, so an ngIRCd's users are not bound
by rules that it doesn't know.

${markdownTable(["Feature", "With ngIRCd"], WITH_NGIRCD)}

To keep someone on ngIRCd out or quiet, use a plain ban.
`;
}
