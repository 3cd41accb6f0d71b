import { CAPABILITIES } from "../../src/protocol/capabilities.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { markdownTable } from "../markdown_table.ts";

export const page = "docs/ircv3.md";

const FEATURES = [
  ["`BOT=B`", "User mode `B` shows as a flag in WHO, as 335 in WHOIS, and as the tag `bot`."],
  ["`ELIST=CMNTU`", "LIST takes masks, `!mask`, `>n` and `<n` members, and ages in minutes."],
  ["`EXTBAN=,am`, `ACCOUNTEXTBAN=a`", "[Accounts and mutes](modes.md#masks-and-extended-bans)."],
  ["`draft/FILEHOST`, `soju.im/FILEHOST`", "Where accounts [upload files](web.md#uploads)."],
  [`\`MONITOR=${LIMITS.monitoredNicks}\``, "730 and 731 when a nick comes or goes, on any server."],
  ["`SAFELIST`", "LIST is sent at the reader's pace."],
  ["`STATUSMSG=~&@%+`", "A message to `@#channel` reaches that rank and above."],
  ["`TARGMAX`", "How many targets each command takes."],
  ["`VAPID`", "The key that signs [push notifications](push.md)."],
  ["`WHOX`", "`WHO #channel %tnfa,1` chooses the fields. Addresses are as private as in WHOIS."],
];

const WITH_NGIRCD = [
  ["Mode `C`", "It keeps the mode and passes it on. Its users can still send CTCP to the channel."],
  [
    "`a:` and `m:` entries",
    "It keeps them and passes them on, but they match none of its users: nobody there is banned, " +
    "muted, exempted or invited by one.",
  ],
  ["Multiline messages", "It gets each line that is not blank as a message."],
  ["Tags and TAGMSG", "They end at the link. Its messages get an id and a time where they arrive."],
  ["STATUSMSG", "Each of its members with the rank gets a private message that names the channel."],
];

export function render(): string {
  const capabilities = Object.entries(CAPABILITIES).map(([name, use]) => [`\`${name}\``, use]);
  return `# IRCv3

<!-- Written by \`deno task docs\` from scripts/references/ircv3.ts and src/protocol/capabilities.ts. -->

A client that asks for no capability sees what ngIRCd would send, apart from the
[listed differences](ngircd.md#differences-in-replies). For browsers, see [WebSocket](websocket.md).

## Capabilities

${markdownTable(["Capability", "What it brings"], capabilities)}

A reload sends each user the 005 tokens that have changed, and \`-NAME\` for those that are gone.
When it changes what is offered, clients with \`cap-notify\` get CAP NEW and CAP DEL. The others
lose a withdrawn capability without a word.

## Without a capability

${markdownTable(["In 005", "What it brings"], FEATURES)}

INVITE without parameters lists one's invitations, and channel mode \`C\` stops every CTCP but ACTION.
[commands.md](commands.md) has the syntax of each command.

## Tags and labels

- A client's tags have [a limit of their own](limits.md#lines), beside a line of full length.
- Client tags (\`+name\`) go along with PRIVMSG, NOTICE and TAGMSG. A tag with a malformed name, or
  with a value that is not UTF-8, is dropped.
- \`time\`, \`msgid\`, \`account\` and \`bot\` are on what users and servers do, not on numerics.
- A label takes both \`labeled-response\` and \`batch\`. A query that another server answers gets a
  labeled ACK, and then its replies without a label.
- Those without \`chghost\` are not told of a new host: no QUIT and JOIN are made up for it.

## Multiline messages

    @label=1 BATCH +a draft/multiline #channel
    @batch=a PRIVMSG #channel :first line
    @batch=a PRIVMSG #channel :second
    @batch=a;draft/multiline-concat PRIVMSG #channel : line, continued
    BATCH -a

- A message has one target, and [a limited size](limits.md#lines).
- It is sent whole or not at all. After one \`FAIL BATCH\`, the rest of the batch is ignored.
- A line that is too long behind its sender's mask is wrapped, and its parts count as lines.
- Clients without the capability get each line that is not blank as a message; the first has the id.
- Each line counts against the flood limit, and mode \`C\` and \`ScrubCTCP\` look at each line.

## Strict transport security

\`\`\`ini
[SSL]
CertFile = /etc/ngircd/fullchain.pem
KeyFile = /etc/ngircd/privkey.pem
Ports = 6697
STSDuration = 2592000
\`\`\`

A client on a plain port is sent to the first TLS port. On TLS it is told to use nothing else for
that many seconds. It then refuses a certificate that it doesn't trust, so the certificate must be
valid for every name that users connect to. Start with a few minutes.

Plain WebSocket and PROXY connections get no policy, as the right port for them is unknown.

To withdraw a policy, set \`STSDuration = 1\` until the old duration has passed: each client that
connects then forgets it. \`0\` tells only those who are connected at the reload.

## Accounts

\`account-tag\`, \`account-notify\`, \`extended-join\`, WHOX and \`a:\` entries show or match the account
that services, the [built-in accounts](accounts.md) or PAM gave a user.

A client whose USER and PASS satisfy PAM has its user name as its account. As in ngIRCd it gets no
mode \`R\`, and no line says so. It has no account where a \`[Server]\` block has a \`ServiceMask\`, where
a built-in account has that name, or with \`CloakUserToNick\`.

## In a network with ngIRCd

Between denircd servers a message keeps its id, its time, its tags and its lines. The rules of a
channel are enforced by the server of the user who joins or speaks, and so ngIRCd's users escape
those that it doesn't know.

${markdownTable(["Feature", "With ngIRCd"], WITH_NGIRCD)}

To keep someone on ngIRCd out or quiet, use a plain ban.
`;
}
