/** What the fairness check's five clients send: the costliest use of each command that we know. */

/** Every user of the other server is in it. */
export const BIG_CHANNEL = "#big";
/** Its members are clients of the daemon itself. */
export const LOCAL_CHANNEL = "#local";

export interface CostlyLines {
  /** One client's lines, which it sends at once and several times over. */
  lines(nick: string): string[];
  /** What shows that the daemon has taken them up. A NOTICE has no answer. */
  readonly answer?: RegExp;
  readonly capabilities?: string;
}

const listOf = (length: number, item: (index: number) => string): string =>
  Array.from({ length }, (_, index) => item(index)).join(",");

/** Fails late against the other server's users, whose names and hosts are runs of `a`. */
const slowMask = (length: number): string => `*${"a".repeat(length)}b`;

const one = (line: string, answer?: RegExp): CostlyLines => ({
  lines: () => [line],
  ...answer && { answer },
});

const joining = (capabilities: string): CostlyLines => ({
  lines: () => [`JOIN ${BIG_CHANNEL}`, `PART ${BIG_CHANNEL}`],
  answer: / 366 /,
  capabilities,
});

/** Queries that a user of another server can send too, with the first line of their answers. */
export const REMOTE_QUERIES: Readonly<Record<string, RegExp>> = {
  [`LIST ${listOf(25, (index) => slowMask(10) + index)} irc.test`]: / 323 /,
  [`NAMES ${BIG_CHANNEL} irc.test`]: / 366 /,
  "WHOIS irc.test *x,*y,*z": / 318 /,
  "TRACE irc.test": / 262 /,
};

export const COSTLY_LINES: Readonly<Record<string, CostlyLines>> = {
  "NOTICE to 25 user%host": one(`NOTICE ${listOf(25, (index) => `nobody%h${index}`)} :hi`),
  "PRIVMSG to 25 user@server": one(`PRIVMSG ${listOf(25, (it) => `aaaa@s${it}`)} :hi`, / 401 /),
  "NOTICE to a rank": one(`NOTICE @${BIG_CHANNEL} :hi`),
  "NOTICE to every rank": one(`NOTICE ${listOf(5, (it) => "~&@%+"[it] + BIG_CHANNEL)} :hi`),
  "NOTICE to local members": one(`NOTICE ${LOCAL_CHANNEL} :${"x".repeat(400)}`),
  "WHO with a mask": one(`WHO ${slowMask(60)}`, / 315 /),
  "WHO of a channel": one(`WHO ${BIG_CHANNEL} %tcuihsnfdlaor,1`, / 354 /),
  "WHO of a channel's operators": one(`WHO ${BIG_CHANNEL} o`, / 315 /),
  "WHOIS with masks": one("WHOIS *x,*y,*z", / 318 /),
  "WHOWAS": one(`WHOWAS ${listOf(10, (index) => `gone${index}`)}`, / 369 /),
  "LIST with 25 masks": one(`LIST ${listOf(25, (index) => slowMask(10) + index)}`, / 321 /),
  "LIST of all": one("LIST", / 322 /),
  "NAMES of all": one("NAMES", / 353 /),
  "NAMES of a channel": one(`NAMES ${BIG_CHANNEL}`, / 353 /),
  "JOIN and PART": joining("multi-prefix"),
  "JOIN and PART, with hosts": joining("userhost-in-names"),
  "JOIN of 80 channels": one(`JOIN ${listOf(80, (index) => `#c${index}`)}`, / 366 /),
  "NICK and AWAY among members": {
    lines: (nick) => [`JOIN ${BIG_CHANNEL},${LOCAL_CHANNEL}`, "AWAY :x", "AWAY", `NICK ${nick}_`],
    answer: / 305 /,
  },
  "SERVLIST": one("SERVLIST *x", / 235 /),
  "TRACE": one("TRACE", / 262 /),
  "LUSERS, LINKS and STATS": { lines: () => ["LUSERS", "LINKS", "STATS l"], answer: / 251 / },
  "ISON and MONITOR": {
    lines: () => [`ISON ${"u1 ".repeat(160)}`, `MONITOR + ${listOf(100, (it) => `u${it}`)}`],
    answer: / 730 /,
  },
};

/** What needs a database. The senders are logged in, are operators, and sit in `LOCAL_CHANNEL`. */
export const COMMUNITY_LINES: Readonly<Record<string, CostlyLines>> = {
  "NickServ LIST": one("PRIVMSG NickServ :LIST *", /Accounts shown/),
  "ChanServ LIST of all": one("PRIVMSG ChanServ :LIST *", /Channels shown/),
  "ChanServ LIST with a mask": one(`PRIVMSG ChanServ :LIST ${slowMask(20)}`, /Channels shown/),
  "CHATHISTORY": one(`CHATHISTORY LATEST ${LOCAL_CHANNEL} * 1000`, / BATCH -/),
  "HISTORY": one(`HISTORY ${LOCAL_CHANNEL} 1d`, / BATCH -/),
  "playback of all": one("PRIVMSG *playback :play *", / BATCH -/),
  "PURGE that finds nothing": one(`PURGE ${LOCAL_CHANNEL} ${slowMask(20)}`, /Erased 0/),
  "PURGE": one(`PURGE ${LOCAL_CHANNEL} operator`, /Erased/),
  "ACCEPT": {
    lines: () => ["", "-"].map((sign) => `ACCEPT ${listOf(90, (it) => `${sign}a${it}`)}`),
  },
  "FILTER LIST and TEST": {
    lines: () => ["FILTER LIST", `FILTER TEST :${"a".repeat(400)}`],
    answer: /End of filters/,
  },
  "FILTER ADD": one("FILTER ADD f0 block :(a|b)+c"),
  "UPLOADS LIST": one("UPLOADS LIST a0", /End of uploads/),
};
