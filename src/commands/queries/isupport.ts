import type { Config } from "../../config/config.ts";
import { inIsupportBatch } from "../../delivery/isupport_batch.ts";
import { type ByteString, fromText } from "../../protocol/bytes.ts";
import { EXTENDED_BANS } from "../../protocol/extended_bans.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { CHANNEL_MODE, channelModesOfKind, USER_MODE } from "../../protocol/modes.ts";
import { CHANNEL_TYPES } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { ALL_RANKS, rankPrefixes } from "../../protocol/ranks.ts";
import { SOFTWARE } from "../../protocol/version.ts";
import { ELIST } from "../channels/list_filter.ts";
import { earlyCommand } from "../command.ts";
import type { EarlyContext } from "../context.ts";
import type { Features } from "../feature.ts";

/**
 * The commands that take a list of targets; "" where only the length of a line limits it. NAMES
 * takes one too, but is not promised: as in ngIRCd it ends each channel with a 366, where a client
 * that follows RFC 2812 expects one for the whole list.
 */
const TARGET_LIMITS = {
  JOIN: "",
  KICK: "",
  LIST: LIMITS.listTerms,
  MONITOR: "",
  NOTICE: LIMITS.messageTargets,
  PART: "",
  PRIVMSG: LIMITS.messageTargets,
  SQUERY: LIMITS.messageTargets,
  TAGMSG: LIMITS.messageTargets,
  WHOIS: LIMITS.whoisTargets,
  WHOWAS: LIMITS.whowasTargets,
};

const TOKENS_PER_LINE = 12;
const TOKEN_BYTES_PER_LINE = 375;
const cache = new WeakMap<Config, readonly Numeric[]>();

export const isupport = earlyCommand({
  name: "ISUPPORT",
  params: { min: 0, max: 0 },
  penalty: 1,
  help: "ISUPPORT\n" +
    "Show what the server supports. A connecting client needs draft/extended-isupport for this.",
  run(context) {
    const { session, user, reply } = context;
    if (user || session.has("draft/extended-isupport")) sendAllTokens(context);
    else reply(errors.notRegistered());
  },
});

/** Sends a local client every 005 token. As in ngIRCd, the network's name has a line of its own. */
export function sendAllTokens(context: EarlyContext): void {
  const { ircd, config } = context;
  const { network } = config.global;
  const name = network ? [replies.networkName(network)] : [];
  sendIsupport(context, [...name, ...isupportReplies(config, ircd.features)]);
}

/** Sends a local client 005 lines, in a batch if it wants one. */
export function sendIsupport(
  { config, network, session, send }: EarlyContext,
  numerics: readonly Numeric[],
): void {
  const nick = session.nickIn(network());
  const lines = numerics.map((it) => addressed(config.global.name, nick, it));
  const batch = inIsupportBatch(lines, session.capabilities);
  if (batch === lines) lines.forEach((line) => send(line));
  else send(...batch);
}

/** The 005 lines, made once for each configuration. */
export function isupportReplies(config: Config, features: Features): readonly Numeric[] {
  let lines = cache.get(config);
  if (!lines) cache.set(config, lines = inIsupportLines(isupportTokens(config, features)));
  return lines;
}

/** The 005 tokens of the core and of the features that are on. */
export function isupportTokens(config: Config, features: Features): ByteString[] {
  const added = features.all.flatMap((it) =>
    it.isOn(config) && it.isupport?.(config, features) || []
  );
  return [...coreTokens(config), ...added];
}

/** An address as the value of a 005 token, in which `=` must be escaped. */
export function escapeToken(url: ByteString): ByteString {
  return url.replaceAll("=", "\\x3D");
}

/** As many 005 lines as these tokens need. */
export function inIsupportLines(tokens: readonly ByteString[]): Numeric[] {
  return inGroups(tokens).map(replies.supported);
}

/** Divides the tokens into lines that fit after the longest server name and nick. */
function inGroups(tokens: readonly ByteString[]): ByteString[][] {
  const groups: ByteString[][] = [];
  for (const token of tokens) {
    const last = groups.at(-1);
    const hasRoom = last && last.length < TOKENS_PER_LINE &&
      [...last, token].join(" ").length <= TOKEN_BYTES_PER_LINE;
    if (hasRoom) last.push(token);
    else groups.push([token]);
  }
  return groups;
}

function coreTokens({ accounts, global, limits, options }: Config): ByteString[] {
  const prefixes = rankPrefixes(ALL_RANKS, true);
  const kinds = (["list", "key", "value", "flag"] as const).map(channelModesOfKind);
  return [
    "RFC2812",
    `IRCD=${SOFTWARE}`,
    "CHARSET=UTF-8",
    "CASEMAPPING=ascii",
    `PREFIX=(${ALL_RANKS})${prefixes}`,
    `CHANTYPES=${CHANNEL_TYPES}`,
    `CHANMODES=${kinds.join(",")}`,
    `CHANLIMIT=${CHANNEL_TYPES}:${limits.maxJoins || ""}`,
    `CHANNELLEN=${LIMITS.channelName}`,
    `NICKLEN=${limits.maxNickLength}`,
    `TOPICLEN=${LIMITS.topic}`,
    `AWAYLEN=${LIMITS.away}`,
    `KICKLEN=${LIMITS.kickReason}`,
    `MODES=${LIMITS.modeParams}`,
    `MAXLIST=${channelModesOfKind("list")}:${LIMITS.listEntries}`,
    `EXCEPTS=${CHANNEL_MODE.exception}`,
    `INVEX=${CHANNEL_MODE.inviteException}`,
    "PENALTY",
    "FNC",
    `NAMELEN=${LIMITS.realname}`,
    `STATUSMSG=${prefixes}`,
    ...accounts.requireLogin ? ["draft/ACCOUNTREQUIRED"] : [],
    `TARGMAX=${Object.entries(TARGET_LIMITS).map((entry) => entry.join(":"))}`,
    `MONITOR=${LIMITS.monitoredNicks}`,
    `ELIST=${ELIST}`,
    "SAFELIST",
    `EXTBAN=,${Object.values(EXTENDED_BANS).map(({ letter }) => letter).join("")}`,
    `ACCOUNTEXTBAN=${EXTENDED_BANS.account.letter}`,
    `BOT=${USER_MODE.bot}`,
    "WHOX",
    ...options.utf8Only ? ["UTF8ONLY"] : [],
    ...global.networkIcon ? [`draft/ICON=${escapeToken(fromText(global.networkIcon))}`] : [],
  ];
}
