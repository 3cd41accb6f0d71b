import type { Privilege } from "./privileges.ts";
import { RANK, type Rank } from "./ranks.ts";

/**
 * How a mode uses its parameter. A `key` takes one when it is removed too, and a `value` only when
 * it is set.
 */
type ChannelModeKind = "list" | "key" | "value" | "flag" | "rank";

export interface ChannelMode {
  readonly kind: ChannelModeKind;
  /** The lowest rank that may change it. */
  readonly changedBy: Rank | "server";
  /** Setting it takes an IRC operator, and `OperCanUseMode`. */
  readonly operatorSets?: true;
  /** Only peers with the CAPAB token CONVERGE are sent it: others would misread its parameter. */
  readonly convergingOnly?: true;
  readonly meaning: string;
}

/** The letters of the channel modes. Ranks are in `RANK`. */
export const CHANNEL_MODE = {
  ban: "b",
  exception: "e",
  inviteException: "I",
  key: "k",
  limit: "l",
  joinThrottle: "j",
  slow: "W",
  noCtcp: "C",
  inviteOnly: "i",
  moderated: "m",
  registeredSpeak: "M",
  noExternal: "n",
  noNickChange: "N",
  operatorsOnly: "O",
  persistent: "P",
  noKick: "Q",
  registered: "r",
  registeredOnly: "R",
  secret: "s",
  topicLock: "t",
  noInvite: "V",
  secureOnly: "z",
} as const;

export type ListMode = typeof CHANNEL_MODE["ban" | "exception" | "inviteException"];

export const CHANNEL_MODES: ReadonlyMap<string, ChannelMode> = new Map<string, ChannelMode>([
  [CHANNEL_MODE.ban, {
    kind: "list",
    changedBy: RANK.halfOp,
    meaning: "Bans a mask from joining and speaking.",
  }],
  [CHANNEL_MODE.exception, {
    kind: "list",
    changedBy: RANK.halfOp,
    meaning: "Exempts a mask from the bans.",
  }],
  [CHANNEL_MODE.inviteException, {
    kind: "list",
    changedBy: RANK.halfOp,
    meaning: "Lets a mask join despite `i` and bans.",
  }],
  [CHANNEL_MODE.key, {
    kind: "key",
    changedBy: RANK.halfOp,
    meaning: "Users need this key to join.",
  }],
  [CHANNEL_MODE.limit, {
    kind: "value",
    changedBy: RANK.halfOp,
    meaning: "At most this many members.",
  }],
  [CHANNEL_MODE.joinThrottle, {
    kind: "value",
    changedBy: RANK.halfOp,
    convergingOnly: true,
    meaning: "`joins:seconds`: limits how many users can join in that time.",
  }],
  [CHANNEL_MODE.slow, {
    kind: "value",
    changedBy: RANK.halfOp,
    convergingOnly: true,
    meaning: "Slow mode: a user without a rank must wait this many seconds between lines.",
  }],
  [CHANNEL_MODE.noCtcp, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Blocks CTCP, except ACTION.",
  }],
  [CHANNEL_MODE.inviteOnly, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Only invited users can join.",
  }],
  [CHANNEL_MODE.moderated, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Only members with a rank can speak.",
  }],
  [CHANNEL_MODE.registeredSpeak, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Only users with mode `R` and IRC operators can speak.",
  }],
  [CHANNEL_MODE.noExternal, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Only members speak.",
  }],
  [CHANNEL_MODE.noNickChange, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Members can't change their nick.",
  }],
  [CHANNEL_MODE.operatorsOnly, {
    kind: "flag",
    changedBy: RANK.op,
    operatorSets: true,
    meaning: "Only IRC operators join.",
  }],
  [CHANNEL_MODE.persistent, {
    kind: "flag",
    changedBy: RANK.op,
    operatorSets: true,
    meaning: "Stays when it is empty.",
  }],
  [CHANNEL_MODE.noKick, { kind: "flag", changedBy: RANK.halfOp, meaning: "Nobody can be kicked." }],
  [CHANNEL_MODE.registered, {
    kind: "flag",
    changedBy: "server",
    meaning: "The channel is registered.",
  }],
  [CHANNEL_MODE.registeredOnly, {
    kind: "flag",
    changedBy: RANK.op,
    meaning: "Only users with mode `R` can join.",
  }],
  [CHANNEL_MODE.secret, {
    kind: "flag",
    changedBy: RANK.op,
    meaning: "Hidden from everyone but its members.",
  }],
  [CHANNEL_MODE.topicLock, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Only half-operators and above can set the topic.",
  }],
  [CHANNEL_MODE.noInvite, {
    kind: "flag",
    changedBy: RANK.halfOp,
    meaning: "Nobody can be invited.",
  }],
  [CHANNEL_MODE.secureOnly, {
    kind: "flag",
    changedBy: RANK.op,
    meaning: "Only users with TLS can join.",
  }],
  [RANK.owner, { kind: "rank", changedBy: RANK.owner, meaning: "Owner." }],
  [RANK.admin, { kind: "rank", changedBy: RANK.admin, meaning: "Admin." }],
  [RANK.op, { kind: "rank", changedBy: RANK.op, meaning: "Channel operator." }],
  [RANK.halfOp, { kind: "rank", changedBy: RANK.op, meaning: "Half-operator." }],
  [RANK.voice, {
    kind: "rank",
    changedBy: RANK.halfOp,
    meaning: "Voice: can speak despite `m` and bans.",
  }],
]);

/** The letters of the user modes. */
export const USER_MODE = {
  away: "a",
  registeredSenders: "b",
  bot: "B",
  connectNotices: "c",
  commonChannels: "C",
  noThrottle: "F",
  callerId: "g",
  invisible: "i",
  hideChannels: "I",
  operator: "o",
  unkickable: "q",
  restricted: "r",
  registered: "R",
  serverNotices: "s",
  wallops: "w",
  cloaked: "x",
} as const;

type UserModeSetter = "user" | "operator" | "server";

interface UserMode {
  readonly setBy: UserModeSetter;
  readonly removedBy: UserModeSetter;
  /** What an operator needs to set it, and to keep it. */
  readonly privilege?: Privilege;
  readonly meaning: string;
}

const own = (meaning: string): UserMode => ({ setBy: "user", removedBy: "user", meaning });

export const USER_MODES: ReadonlyMap<string, UserMode> = new Map<string, UserMode>([
  [USER_MODE.away, { setBy: "server", removedBy: "server", meaning: "Away; set with AWAY." }],
  [
    USER_MODE.registeredSenders,
    own("Gets private messages only from users with mode `R` and IRC operators."),
  ],
  [USER_MODE.bot, own("Is a bot.")],
  [USER_MODE.connectNotices, {
    setBy: "operator",
    removedBy: "user",
    privilege: "addresses",
    meaning: "Hears of connects and disconnects.",
  }],
  [USER_MODE.commonChannels, own("Gets private messages only from those who share a channel.")],
  [USER_MODE.noThrottle, {
    setBy: "operator",
    removedBy: "user",
    privilege: "server",
    meaning: "Is not throttled for flooding.",
  }],
  [
    USER_MODE.callerId,
    own("Caller-ID: gets messages and invitations only from those on the ACCEPT list."),
  ],
  [USER_MODE.invisible, own("Invisible to those who share no channel.")],
  [USER_MODE.hideChannels, own("WHOIS shows the channels to IRC operators only.")],
  [USER_MODE.operator, {
    setBy: "server",
    removedBy: "user",
    meaning: "IRC operator; set with OPER.",
  }],
  [USER_MODE.unkickable, {
    setBy: "operator",
    removedBy: "user",
    privilege: "channels",
    meaning: "Can't be kicked.",
  }],
  [USER_MODE.restricted, {
    setBy: "user",
    removedBy: "server",
    meaning: "Restricted: no change of nick or host.",
  }],
  [USER_MODE.registered, {
    setBy: "server",
    removedBy: "server",
    meaning: "Is logged in, or has a nick that services have confirmed.",
  }],
  [USER_MODE.serverNotices, own("Receives the server's notices.")],
  [USER_MODE.wallops, own("Receives WALLOPS.")],
  [
    USER_MODE.cloaked,
    own("Shows a cloak in place of the host. Users need `CloakHostModeX` to set it."),
  ],
]);

export function channelModesOfKind(kind: ChannelModeKind): string {
  return [...CHANNEL_MODES].filter(([, mode]) => mode.kind === kind).map(([letter]) => letter)
    .join("");
}

/** The channel modes that keep some users out, and so from the channel's history. */
export const BARRIER_MODES: readonly string[] = [
  CHANNEL_MODE.inviteOnly,
  CHANNEL_MODE.key,
  CHANNEL_MODE.operatorsOnly,
  CHANNEL_MODE.registeredOnly,
  CHANNEL_MODE.secureOnly,
];

export function isListMode(mode: string): mode is ListMode {
  return CHANNEL_MODES.get(mode)?.kind === "list";
}

/** Whether a channel mode holds one value while it is set, as `k` and `l` do. */
export function takesValue(mode: string): boolean {
  const kind = CHANNEL_MODES.get(mode)?.kind;
  return kind === "key" || kind === "value";
}
