import * as addressLimit from "../../src/commands/accounts/address_limit.ts";
import { AccountLimits } from "../../src/commands/accounts/address_limit.ts";
import * as sasl from "../../src/commands/accounts/authenticate.ts";
import * as passwords from "../../src/commands/accounts/password_rules.ts";
import { MAX_MECHANISMS } from "../../src/commands/accounts/sasl/relay.ts";
import * as relayedSasl from "../../src/commands/accounts/sasl/relayed.ts";
import * as saslFraming from "../../src/protocol/sasl.ts";
import { MAX_TOKEN_LABEL_BYTES } from "../../src/commands/accounts/tokens.ts";
import * as httpRouter from "../../src/commands/http_router.ts";
import * as names from "../../src/commands/channels/streamed_names.ts";
import * as remote from "../../src/commands/linking/answer_remote.ts";
import { REFUSAL_PENALTY } from "../../src/commands/local_context.ts";
import { MAX_MEMBER_LIMIT } from "../../src/commands/modes/channel_mode.ts";
import * as oper from "../../src/commands/operators/oper.ts";
import { MAX_USERHOST_NICKS } from "../../src/commands/queries/ison_userhost.ts";
import * as who from "../../src/commands/queries/who.ts";
import * as whois from "../../src/commands/queries/whois.ts";
import * as whowas from "../../src/commands/queries/whowas.ts";
import { RENAME_PENALTY } from "../../src/commands/registration/nick.ts";
import { MAX_SESSIONS } from "../../src/commands/attaching/find_attachment.ts";
import { accounts as accountOptions } from "../../src/config/sections/accounts.ts";
import { MAX_WAITING as MAX_BEHIND_REPLAY } from "../../src/delivery/client.ts";
import * as replays from "../../src/features/history/earlier_messages.ts";
import { MAX_DEVICE_BYTES } from "../../src/sessions/login.ts";
import { MAX_DEVICES } from "../../src/store/devices.ts";
import { OFFLINE_QUOTA } from "../../src/store/offline_quota.ts";
import { MAX_LABEL_BYTES } from "../../src/commands/route.ts";
import type { Option } from "../../src/config/option.ts";
import { accounts } from "../../src/config/sections/accounts.ts";
import { MAX_INFO } from "../../src/config/sections/global.ts";
import { history } from "../../src/config/sections/history.ts";
import { limits } from "../../src/config/sections/limits.ts";
import { MAX_ACCEPTED, MAX_PAST_LIMIT } from "../../src/features/caller_id/accept_lists.ts";
import { MAX_REMEMBERED_USERS } from "../../src/features/channel_pace/records.ts";
import { MAX_PURGED } from "../../src/features/history/commands/purge.ts";
import * as readMarkers from "../../src/features/history/read_markers.ts";
import * as metrics from "../../src/features/metrics/metrics_site.ts";
import { MAX_LISTED_CHANNELS } from "../../src/features/registry/chanserv/descriptions.ts";
import { MAX_LISTED_ACCOUNTS } from "../../src/features/registry/nickserv/describe.ts";
import { ALERT_LIMIT } from "../../src/features/moderation/alerts.ts";
import { DNSBL } from "../../src/features/moderation/dnsbl/block_list.ts";
import { MAX_ADDED_FILTERS } from "../../src/features/moderation/filters/filters.ts";
import { MAX_LOCKDOWN_SECONDS } from "../../src/features/moderation/lockdown/lockdown_command.ts";
import * as rules from "../../src/features/moderation/shared_rules.ts";
import * as patterns from "../../src/protocol/patterns.ts";
import * as checks from "../../src/host/check_password.ts";
import * as dns from "../../src/host/lookup_host.ts";
import * as ident from "../../src/host/lookup_ident.ts";
import * as pam from "../../src/host/pam.ts";
import { MAX_CALLS as MAX_PAM_CALLS } from "../../src/host/pam/threads.ts";
import { MAX_EXCHANGES } from "../../src/link/inspircd/exchanges.ts";
import { HANDOVER_MS } from "../../src/link/inspircd/held_nicks.ts";
import { MAX_SERVERS } from "../../src/link/inspircd/ids.ts";
import * as link from "../../src/link/link.ts";
import { CONTEST_MS } from "../../src/link/contested_nicks.ts";
import { MAX_WAITING_LINES } from "../../src/link/converge/channel_lines.ts";
import { MAX_ENDED } from "../../src/link/converge/channel_sync.ts";
import { MAX_SKEW_MS } from "../../src/link/converge/table.ts";
import { MARKERS } from "../../src/state/removal.ts";
import * as recentNicks from "../../src/link/recent_nicks.ts";
import * as httpServer from "../../src/net/http/http_server.ts";
import { MAX_HEADER_BYTES } from "../../src/net/http/read_request.ts";
import * as transfer from "../../src/net/http/transfer.ts";
import * as acmeOrder from "../../src/features/acme/order.ts";
import * as renewal from "../../src/features/acme/renewal.ts";
import { uploads } from "../../src/config/sections/uploads.ts";
import { MAX_NAME_BYTES as MAX_FILE_NAME_BYTES } from "../../src/features/uploads/file_names.ts";
import { MIN_CHARGE_BYTES } from "../../src/features/uploads/upload_folder.ts";
import { MAX_AVATAR_BYTES } from "../../src/features/uploads/upload_site.ts";
import { MAX_ENDPOINT_BYTES } from "../../src/features/push/endpoint.ts";
import { MAX_WEBPUSH_LINE } from "../../src/features/push/mod.ts";
import { PER_MINUTE } from "../../src/features/push/allowance.ts";
import { LANES } from "../../src/features/push/lanes.ts";
import { OUTBOX } from "../../src/features/push/outbox.ts";
import { MAX_PAYLOAD_BYTES } from "../../src/features/push/payload.ts";
import * as pushRequest from "../../src/features/push/push_request.ts";
import { MAX_SHOWN } from "../../src/features/push/shown.ts";
import { MAX_SUBSCRIPTIONS } from "../../src/store/push_subscriptions.ts";
import { FAREWELL_MS } from "../../src/net/lines/connection.ts";
import { MAX_UNENDED_BYTES } from "../../src/net/lines/line_reader.ts";
import { DEFAULT_SEND_QUEUE_BYTES } from "../../src/net/lines/send_queue.ts";
import { BACKLOG } from "../../src/net/listen/acceptor.ts";
import * as services from "../../src/net/listen/services.ts";
import * as proxy from "../../src/net/proxy/proxy_header.ts";
import * as webSocket from "../../src/net/websocket/accept_websocket.ts";
import { MAX_PACE } from "../../src/protocol/channel_pace.ts";
import * as duration from "../../src/protocol/duration.ts";
import { UNASKED } from "../../src/features/metadata/subscribers.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { PROFILE_LIMITS } from "../../src/protocol/profile_keys.ts";
import { MAX_RELAYED_NAME_BYTES } from "../../src/protocol/relayed_names.ts";
import * as argon2 from "../../src/protocol/password_hash.ts";
import * as throttle from "../../src/sessions/throttle.ts";
import { SLICE_MS } from "../../src/state/slices.ts";
import { MAX_FINGERPRINTS } from "../../src/store/fingerprints.ts";
import * as backlog from "../../src/store/backlog.ts";
import { MAX_WAITING_HASHES } from "../../src/store/credentials.ts";
import { MAX_DEVICE_TOKENS } from "../../src/store/device_tokens.ts";
import { MAX_MSGID_BYTES, STEPS_PER_QUERY, STEPS_PER_ROW } from "../../src/store/history.ts";
import { ROWS_PER_READ } from "../../src/store/history_query.ts";
import { MAX_MARKERS } from "../../src/store/read_markers.ts";
import { MAX_KEPT_RANKS } from "../../src/store/registrations.ts";
import { MAX_PENDING } from "../../src/store/watched_database.ts";

export const page = "docs/limits.md";

const count = (value: number): string => value.toLocaleString("en-US");
const time = (ms: number): string => ms % 60_000 ? `${ms / 1000} s` : `${ms / 60_000} min`;

function size(bytes: number): string {
  if (bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  return bytes % 2 ** 14 === 0 ? `${bytes / 2 ** 10} KiB` : `${count(bytes)} bytes`;
}

function setting(option: Option<unknown> | undefined, unit = ""): string {
  const { key, default: value } = option!;
  return `\`${key}\` (${value === 0 ? "none" : `${value}${unit}`})`;
}

function allowance(which: keyof AccountLimits): string {
  const { burst, intervalMs } = new AccountLimits()[which];
  return `${burst}, then one in ${time(intervalMs)}`;
}

const { options } = limits;
const HEAD = "| What | Limit | Past it |\n| - | - | - |";

// deno-fmt-ignore
export const render = (): string => `# Limits

<!-- Written by \`deno task docs\` from the constants in src/. -->

A name such as \`MaxJoins\` is an [option](options.md), with its default in brackets. Sizes count
bytes, and a cut never splits a UTF-8 character. An _address_ is an IPv4 address or an IPv6 /64. Behind a
trusted proxy or gateway, it is the user's own address. A bare number under "Past it", such as 417, is
the numeric reply or the HTTP status.

## Pace

If a client sends too fast, the server stops reading from it for a while. No line is lost.

| What | Cost |
| - | - |
| Lines | ${throttle.BURST_COMMANDS} at once, then ${throttle.COMMANDS_PER_SECOND} a second |
| Each further target of a message or a JOIN | one more line |
| Every ${throttle.STEPS_PER_COMMAND} steps of work. A step is a look at one user, channel or ban, or a write to one client | one more line |
| CHATHISTORY or playback, for every ${ROWS_PER_READ} entries | ${STEPS_PER_QUERY} steps, and ${STEPS_PER_ROW} more for each entry |
| A costly command | its [penalty](commands.md) |
| An error numeric | ${REFUSAL_PENALTY} s |
| A change of nick | ${RENAME_PENALTY} s |
| A WHO that searches all users | ${who.SEARCH_PENALTY} s more |
| A failed OPER | ${oper.FAILURE_PENALTY + REFUSAL_PENALTY} s |

One line delays the next by at most ${throttle.MAX_DELAY_SECONDS} s, or by \`MaxPenaltyTime\` if that is
less; 0 turns all of this off. User mode \`F\` exempts a user from the first three rows. Reconnecting doesn't clear
a delay: the next connection from the same address waits out what is left of it. This applies only to
addresses whose number of connections is limited.

A client that has just connected can join its channels without a wait. Its first ${throttle.FREE_CHANNELS} channels
cost nothing to join. For each, it may also send ${throttle.FREE_QUESTIONS_PER_CHANNEL} free queries about channels that it is in: a WHO,
or a MODE that changes nothing. Leaving a channel and joining it again is not free. A client that
reconnects right after its free JOINs is charged for them after all.

A multiline message is delivered at once, and its lines are counted afterwards. That may delay the next
line by a little more than the maximum above.

After a JOIN to a large channel, the names are sent as fast as the client reads them, and other lines
may come in between. Large means more than ${names.MOST_NAMES_AT_ONCE} members, or ${names.MOST_NAMES_AT_ONCE / names.NICKS_PER_FULL_NAME} with \`userhost-in-names\`. Other long
replies, and the channels of one JOIN, are paced in the same way, so they don't fill a send queue.

Long searches, reloads and new bans pause every ${SLICE_MS} ms, so that other clients are served.

A user of another server can't be slowed, so their query gets 263 ("try again") instead. That happens
while their queries have caused more work than the pace allows, while ${remote.MAX_WAITING_QUERIES} of their queries are
waiting behind a long one, or while more than ${remote.MAX_BUSY_ASKERS} remote users are getting long answers.

## Connections

${HEAD}
| In all | ${setting(options.maxConnections)} | ERROR, and closed |
| From an address | ${setting(options.maxConnectionsIP)}, or its \`[Class]\` | ERROR, and closed |
| File descriptors | the hard limit of the process | new connections wait |
| Waiting to be accepted | ${count(BACKLOG)} a port, or the kernel's cap | the kernel holds them off |
| Time for handshakes; time to finish connecting | ${setting(options.pongTimeout, " s")} each | closed |
| Silence | ${setting(options.pingTimeout, " s")} | PING; closed after \`PongTimeout\` more |
| Output that waits for a slow client, not counting the newest batch of lines | ${size(DEFAULT_SEND_QUEUE_BYTES)}, or its class's \`SendQ\` | closed: \`Write buffer space exhausted\` |
| Time for a closing client to read its last lines | ${time(FAREWELL_MS)} | closed without them |
| TLS and PROXY handshakes, and heads of HTTP requests | ${count(services.MAX_HANDSHAKES)} at once | the oldest is closed |
| The same from one address | ${services.MIN_HANDSHAKES_PER_ADDRESS}, or its limit of connections if that is higher. Trusted proxies, and addresses with unlimited connections, are exempt | closed |
| A PROXY header | ${size(proxy.V1_MAX_LENGTH)}; version 2, ${size(proxy.V2_MAX_LENGTH)} | closed |
| A WebSocket message | ${size(webSocket.OPTIONS.maxPayload)}, in ${webSocket.OPTIONS.maxFragments} fragments | closed |
| A DNS lookup | ${time(dns.TIMEOUT_MS)}, ${dns.MAX_CANDIDATES} names, each of ${size(LIMITS.host)} | the address is shown |
| An IDENT answer | ${time(ident.TIMEOUT_MS)}, ${size(ident.MAX_ANSWER_LENGTH)} | the user name keeps its \`~\` |

## HTTP

A connection carries one request. Until its head has arrived, it counts as a handshake.

${HEAD}
| The head of a request | ${size(MAX_HEADER_BYTES)} | 431 |
| Requests to web ports from an address | ${httpRouter.BURST_REQUESTS} at once, then ${httpRouter.REQUESTS_PER_SECOND} a second | 429 |
| Requests under way, from an address | ${httpServer.MAX_REQUESTS_PER_ADDRESS} | 429 |
| Requests under way, in all | ${count(httpServer.MAX_REQUESTS)} | the slowest is closed |
| The speed of a body or an answer | at least ${size(transfer.MIN_BYTES_PER_SECOND)} a second; it may fall ${time(transfer.STALL_MS)} behind that | closed |
| A body that the server has no use for | read and discarded for ${time(transfer.LINGER_MS)} | closed |
| Connections to \`[Metrics]\` | ${metrics.MAX_SCRAPERS} that have sent no request yet, for ${time(metrics.TIMEOUT_MS)} each; as many again being answered | the oldest is closed |



## Push

A notification is one request to each subscribed device of an account.

${HEAD}
| Subscriptions of an account | ${MAX_SUBSCRIPTIONS} | the oldest ends |
| An endpoint | ${size(MAX_ENDPOINT_BYTES)}, in a line of ${size(MAX_WEBPUSH_LINE)} | refused |
| Messages pushed to an account | ${PER_MINUTE.all} a minute: ${PER_MINUTE.oneSender} from one sender, ${PER_MINUTE.guests} from all guests | not pushed |
| Notifications being sent | ${LANES.places} at once, and ${LANES.places} more for slow accounts; one at a time for each account | they wait |
| Waiting for a push service's answer | ${time(LANES.slowMs)} | the account counts as slow, and another notification is sent meanwhile, with at most ${LANES.overdue} overdue |
| Notifications waiting | ${count(OUTBOX.waiting)}; ${OUTBOX.waitingPerAccount} for an account | not pushed |
| A pushed line | ${size(MAX_PAYLOAD_BYTES)} | the sender's tags are left out |
| A request to a push service | ${time(pushRequest.REQUEST_TIMEOUT_MS)} | given up |
| Waiting at the service for a device | ${pushRequest.KEPT_SECONDS / 86_400} days | dropped |
| Notifications that can be cleared | an account's latest ${MAX_SHOWN} | older ones stay |

## Uploads

A file counts as at least ${size(MIN_CHARGE_BYTES)}, and an upload counts while it is still arriving.

${HEAD}
| A file | ${setting(uploads.options.maxFileMiB)}; an avatar, ${size(MAX_AVATAR_BYTES)} | 413 |
| The files of an account | ${setting(uploads.options.maxAccountMiB)} | 413 |
| All files | ${setting(uploads.options.maxTotalMiB)}, or the disk | 507 |
| A file's age | ${setting(uploads.options.retentionDays)} | deleted |
| A file's name | ${size(MAX_FILE_NAME_BYTES)} | cut |

## ACME

A request to the authority may take ${time(acmeOrder.REQUEST_TIMEOUT_MS)}. After a failed order the daemon waits
${time(renewal.FIRST_RETRY_MS)}, and twice as long after each further one, up to ${renewal.LAST_RETRY_MS / 3_600_000} hours.

## Lines

${HEAD}
| A line, without tags and CRLF | ${size(LIMITS.line)} | 417; on the way out, cut |
| A line of REGISTER or ACCOUNT | ${size(passwords.LONG_LINE)} | 417 |
| A client's tags | ${size(LIMITS.clientTags)} | 417 |
| Input with no line end | about ${size(MAX_UNENDED_BYTES)} | closed: \`Request too long\` |
| A label | ${size(MAX_LABEL_BYTES)} | answered without it |
| A multiline message | ${LIMITS.multilineLines} lines, ${size(LIMITS.multilineBytes)}; one open at a time | \`FAIL BATCH\` |

A line with NUL gets 400. A lone CR or LF ends a line.

## Users and channels

${HEAD}
| A nick | ${setting(options.maxNickLength, " bytes")} | 432 |
| Profile keys of a user or a channel | ${PROFILE_LIMITS.keys} | \`FAIL METADATA\` |
| A profile key's name; its value | ${size(PROFILE_LIMITS.keyBytes)}; ${size(PROFILE_LIMITS.valueBytes)} | \`FAIL METADATA\` |
| A connection's subscriptions to keys | ${PROFILE_LIMITS.subscriptions} | \`FAIL METADATA\` |
| A user's changes to keys | ${PROFILE_LIMITS.changesPerMinute} at once, and as many a minute | \`FAIL METADATA\`, with the seconds to wait |
| Keys that are sent after a JOIN | ${UNASKED.lines}, in a channel of up to ${UNASKED.members} members | 774: the client asks with SYNC |
| A relayed name | ${size(MAX_RELAYED_NAME_BYTES)} | \`FAIL RELAYMSG\` |
| A user name | ${size(LIMITS.username)} | cut |
| A real name | ${size(LIMITS.realname)} | cut; \`FAIL SETNAME\` |
| An away text | ${size(LIMITS.away)} | cut |
| A user's channels | ${setting(options.maxJoins)} | 405 |
| A user's invitations | ${LIMITS.invitations} | the oldest is forgotten |
| Monitored nicks | ${LIMITS.monitoredNicks} | 734 |
| A channel's name | ${size(LIMITS.channelName)} | 403 |
| A topic | ${size(LIMITS.topic)} | cut |
| The reason of a KICK, a \`[Ban]\` or a reserved nick | ${size(LIMITS.kickReason)} | cut |
| A key | ${size(LIMITS.channelKey)} | 696 |
| The value of mode \`l\` | ${count(MAX_MEMBER_LIMIT)} | 696 |
| The joins of mode \`j\`; the seconds of \`j\` and \`W\` | ${count(MAX_PACE.joins)}; ${count(MAX_PACE.seconds)} | 696 |
| Users whom a channel remembers for \`j\` or \`W\` | ${count(MAX_REMEMBERED_USERS)} | the oldest is forgotten |
| An accept list | ${MAX_ACCEPTED} | 456 |
| People written to who can still answer once that list is full | ${MAX_PAST_LIMIT} | the earliest is forgotten |
| Entries in \`b\`, \`e\` and \`I\` together | ${LIMITS.listEntries} | 478 |
| A ban's mask, with its missing parts filled in | ${size(LIMITS.mask)} | refused |
| The duration of a K-line or G-line | ${count(duration.MAX_SECONDS)} s | refused |
| A server's name; its \`Info\`, \`Network\` and ADMIN lines | ${size(LIMITS.host)}; ${size(MAX_INFO)} | cut, with a warning |

A channel ends with its last member, unless an IRC operator or the configuration has given it mode
\`P\`. Matching a mask against a name needs at most as many steps as the product of their lengths.

## One command

${HEAD}
| Targets of a message | ${LIMITS.messageTargets} | 407 for the rest |
| Changes in a MODE | ${LIMITS.modeChanges}, of which ${LIMITS.modeParams} with a parameter | the rest is ignored |
| Terms of LIST | ${LIMITS.listTerms} | 407 for the rest |
| Channels in LIST | ${setting(options.maxListSize)} | cut, with a notice |
| Users whom a WHO search finds | ${who.MAX_SEARCH_RESULTS}; all for IRC operators | cut, with a notice |
| WHOIS | ${LIMITS.whoisTargets} targets, ${whois.MAX_MATCHES} users for a mask | the rest is ignored |
| WHOWAS | ${LIMITS.whowasTargets} nicks, ${whowas.MAX_ENTRIES} entries each | the rest is ignored |
| Former nicks that WHOWAS knows | ${count(LIMITS.whowasEntries)} | the oldest is forgotten |
| Nicks in USERHOST | ${MAX_USERHOST_NICKS} | the rest is ignored |
| A list in a reply to CAP or MONITOR | ${size(LIMITS.replyList)} | goes on in another line |

Other lists are as long as a line allows. In JOIN, NAMES and a message, a repeated name counts once.

## Passwords and accounts

${HEAD}
| Failed logins from an address | ${allowance("failedLogins")} | refused without checking the password |
| New accounts from an address | ${allowance("newAccounts")} | \`FAIL REGISTER\` |
| Requests for e-mail from an address | ${allowance("mailRequests")} | \`FAIL\` |
| Codes mailed to one recipient | ${allowance("mailsToOne")} | silently not sent |
| Addresses remembered for each of these | ${count(addressLimit.MAX_ADDRESSES)} | the oldest is forgotten |
| An account's password | ${passwords.MIN_BYTES} to ${size(passwords.MAX_PASSWORD_BYTES)} | \`FAIL\` |
| An account's certificates | ${MAX_FINGERPRINTS} | \`FAIL ACCOUNT\` |
| An account's device tokens; a token's label | ${MAX_DEVICE_TOKENS}; ${size(MAX_TOKEN_LABEL_BYTES)} | \`FAIL ACCOUNT\` |
| Accounts in NickServ's LIST | ${MAX_LISTED_ACCOUNTS} | cut |
| An account's registered channels | ${setting(accounts.options.maxChannels)} | refused by ChanServ |
| A channel's kept ranks | ${MAX_KEPT_RANKS} | refused by ChanServ |
| Channels in ChanServ's LIST | ${MAX_LISTED_CHANNELS} | cut |
| A SASL chunk; a whole response | ${size(saslFraming.CHUNK_BYTES)}; ${size(sasl.MAX_RESPONSE_BYTES)} | 905; 904 |
| Accounts' passwords waiting to be hashed | ${count(MAX_WAITING_HASHES)} | refused as unavailable |
| Guesses at hashed passwords of the configuration | ${checks.MAX_WAITING_CHECKS} waiting, ${checks.MAX_CHECKS_PER_ADDRESS} from an address | told to try again |
| The cost of such a hash | ${size(argon2.MAX_MEMORY * 1024)}, ${argon2.MAX_PASSES} passes, ${argon2.MAX_PARALLELISM} lanes | the configuration is refused |
| PAM logins | ${pam.MAX_RUNNING} running, ${pam.MAX_WAITING} waiting | told to try again |
| PAM calls in progress, including those that have taken over ${pam.SLOW_MS / 1000} s | ${MAX_PAM_CALLS} | told to try again |

\`MaxPenaltyTime = 0\` in \`[Limits]\` turns off the limits of the first three rows.

## Moderation

${HEAD}
| New connections from an address | \`MaxConnectRate\` | refused |
| Filters that operators add | ${MAX_ADDED_FILTERS} | \`FAIL FILTER\` |
| Such a filter, with its action, kinds, exemptions and setter | ${size(rules.MAX_RULE_BYTES)} | \`FAIL FILTER\` |
| The size of a pattern | ${patterns.MAX_PATTERN_SIZE} | refused |
| The size of all configured patterns; of all added ones | ${count(patterns.MAX_TOTAL_SIZE)} each | refused |
| Work to match one text | ${count(patterns.MAX_MATCH_STEPS)} steps | the text is held back |
| Filters, together with removed ones that are remembered for linked servers | ${count(rules.MAX_RULES)} | the oldest removed one is forgotten |
| A lockdown | ${MAX_LOCKDOWN_SECONDS / 86_400} days | \`FAIL LOCKDOWN\` |
| Alerts from one server | ${ALERT_LIMIT.count} in ${ALERT_LIMIT.seconds} s | only counted |
| The wait for a block list | ${time(DNSBL.timeoutMs)} | the user is let in |
| A block list's answers | ${count(DNSBL.cachedAddresses)}, for ${time(DNSBL.cacheMs)} | asked again |
| Failures of a block list in a row | ${DNSBL.failures} | it is not asked for ${time(DNSBL.pauseMs)} |

## History and the store

${HEAD}
| Messages in one CHATHISTORY | ${LIMITS.historyEntries} | cut |
| Messages in one PURGE | ${MAX_PURGED} | the earlier ones stay, with a notice |
| The age of a message | ${setting(history.options.retentionDays, " days")} | deleted |
| A message's id | ${size(MAX_MSGID_BYTES)} | delivered, but not stored |
| Read markers | ${count(MAX_MARKERS)} of an account, ${readMarkers.MAX_GUEST_MARKERS} of a guest | the oldest is forgotten |
| A marker's target | ${size(readMarkers.MAX_TARGET_BYTES)} | \`FAIL MARKREAD\` |
| A marker's time | ${time(readMarkers.MAX_AHEAD_MS)} ahead | set to that |
| Waiting to be written | ${size(backlog.MAX_BYTES)} of history, ${count(backlog.MAX_CHANGES)} other changes | new ones are dropped, and logged |
| Requests waiting for the store | ${count(MAX_PENDING)} | refused as unavailable |

The database has no size limit. Only the rates on this page and \`RetentionDays\` limit its growth.

## Devices

${HEAD}
| Connections of one user | ${MAX_SESSIONS} | a spare nick |
| A device's name | ${size(MAX_DEVICE_BYTES)} of letters, digits and \`._+-\` | it is read as part of the account's name |
| Devices of an account that keep a position | ${MAX_DEVICES} | the one that left first is forgotten |
| Messages of one channel or nick in a replay or HISTORY | ${LIMITS.historyEntries} | the older are left out |
| Messages in one replay | ${count(replays.MAX_REPLAYED)} of channels, and as many private ones from ${replays.MAX_CORRESPONDENTS} people | the older are left out |
| Live lines that wait behind a replay | ${count(MAX_BEHIND_REPLAY)} | further ones overtake it |
| An always-on user without a connection | ${setting(accountOptions.options.alwaysOnDays, " days")} | the user quits |
| Offline messages from a sender | ${OFFLINE_QUOTA.fromSender}, of which ${OFFLINE_QUOTA.fromSenderForAccount} to one account | refused |
| Offline messages to an account | ${OFFLINE_QUOTA.forAccount}, of which ${OFFLINE_QUOTA.fromGuests} from guests | refused |

An offline message counts until its receiver logs in, or for ${OFFLINE_QUOTA.days} days.

## Links

${HEAD}
| A line; its tags | ${size(LIMITS.line)}; ${size(LIMITS.tags)} | the link ends |
| Input without a command, after inflating | ${size(MAX_UNENDED_BYTES)} | the link ends |
| Lines of one message | ${LIMITS.multilineLines} | the link ends |
| Time for the handshake; silence | as for clients | the link ends |
| Output that waits to be sent; as much again behind a burst | ${size(link.SEND_QUEUE_BYTES)} | the link ends |
| A line of services in InspIRCd's protocol | ${size(LIMITS.line)} | it is cut |
| Names of servers that such a link has been told of | ${count(MAX_SERVERS)} | the link ends |
| SASL exchanges that such a link remembers | ${count(MAX_EXCHANGES)} | the oldest fails |
| Waiting for a nick that services force on a user to become free | ${time(HANDOVER_MS)} | nothing changes |
| SASL mechanisms of services | ${MAX_MECHANISMS} | the rest are not offered |
| A SASL challenge of services; their time for one step | ${size(relayedSasl.MAX_CHALLENGE_BYTES)}; ${time(relayedSasl.ANSWER_MS)} | 904 |
| The answer to a remote user | ${count(LIMITS.remoteLines)} lines | cut, with a notice |
| Output that waits when a remote user asks | ${size(remote.BUSY_LINK_BYTES)} | 263: try again |
| Following a KICK, KILL or MODE to a changed nick | ${time(recentNicks.MEMORY_MS)} | it finds nobody |
| Holding back an ngIRCd's NICK that has crossed one of ours | ${time(CONTEST_MS)} | both users are killed |
| Settings of a channel that wait for their CHANNEL line | ${count(MAX_WAITING_LINES)} | the link ends |
| Names of channels that have ended, for each link | ${count(MAX_ENDED)} | the oldest is forgotten |
| The difference between two servers' clocks | ${time(MAX_SKEW_MS)} | a warning when they link |
| Remembering a removal for a server that is split off | ${MARKERS.lifetimeMs / 86_400_000} days | what was removed may come back when it links again |
| Removed list entries and texts remembered, for each channel | ${MARKERS.perChannel} | the same, for the oldest |
| Lifted G-lines, ended \`+P\` channels and redactions remembered | ${count(MARKERS.perKind)} of each | the same, for the oldest |

A linked server is trusted. It is not throttled, and all the users, channels, list entries and
G-lines that it announces are kept, since dropping one would leave the two sides in disagreement.
Its users are subject to its own limits.

## Limits of privacy

- No query shows a secret channel to an outsider. But the replies to JOIN, INVITE and a message reveal
  that a guessed name is in use.
- An invisible user can be found by their exact nick.
- Bans match the host behind a cloak, so a channel operator can test a guess at it.
- \`MorePrivacy\` doesn't hide addresses from IRC operators who set mode \`c\` or ban a nick.
`;
