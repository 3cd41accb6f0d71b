import type { Rank } from "./ranks.ts";

/** A list, a value that is also given when removed, a value that isn't, a flag, or a rank. */
export type ChannelModeKind = "list" | "key" | "value" | "flag" | "rank";

export interface ChannelMode {
  readonly kind: ChannelModeKind;
  /** The lowest rank that may change it. */
  readonly changedBy: Rank | "server";
  /** Setting it also takes an IRC operator. */
  readonly operatorSets?: true;
  readonly meaning: string;
}

export type ListMode = "b" | "e" | "I";

export const CHANNEL_MODES: ReadonlyMap<string, ChannelMode> = new Map<string, ChannelMode>([
  ["b", { kind: "list", changedBy: "h", meaning: "Bans a mask from joining and speaking." }],
  ["e", { kind: "list", changedBy: "h", meaning: "Exempts a mask from the bans." }],
  ["I", { kind: "list", changedBy: "h", meaning: "Lets a mask in past `i` and the bans." }],
  ["k", { kind: "key", changedBy: "h", meaning: "Joining takes this key." }],
  ["l", { kind: "value", changedBy: "h", meaning: "At most this many members." }],
  ["C", { kind: "flag", changedBy: "h", meaning: "No CTCP but ACTION can be sent to it." }],
  ["i", { kind: "flag", changedBy: "h", meaning: "Joining takes an invitation." }],
  ["m", { kind: "flag", changedBy: "h", meaning: "Speaking takes a rank." }],
  ["M", { kind: "flag", changedBy: "h", meaning: "Speaking takes a registered nick." }],
  ["n", { kind: "flag", changedBy: "h", meaning: "Only members speak." }],
  ["N", { kind: "flag", changedBy: "h", meaning: "Members can't change their nick." }],
  ["O", { kind: "flag", changedBy: "o", operatorSets: true, meaning: "Only IRC operators join." }],
  ["P", { kind: "flag", changedBy: "o", operatorSets: true, meaning: "Stays when it is empty." }],
  ["Q", { kind: "flag", changedBy: "h", meaning: "Nobody can be kicked." }],
  ["r", { kind: "flag", changedBy: "server", meaning: "Registered with services." }],
  ["R", { kind: "flag", changedBy: "o", meaning: "Joining takes a registered nick." }],
  ["s", { kind: "flag", changedBy: "o", meaning: "Hidden from everyone but its members." }],
  ["t", { kind: "flag", changedBy: "h", meaning: "Setting the topic takes a half-operator." }],
  ["V", { kind: "flag", changedBy: "h", meaning: "Nobody can be invited." }],
  ["z", { kind: "flag", changedBy: "o", meaning: "Joining takes a TLS connection." }],
  ["q", { kind: "rank", changedBy: "q", meaning: "Owner." }],
  ["a", { kind: "rank", changedBy: "a", meaning: "Admin." }],
  ["o", { kind: "rank", changedBy: "o", meaning: "Channel operator." }],
  ["h", { kind: "rank", changedBy: "o", meaning: "Half-operator." }],
  ["v", { kind: "rank", changedBy: "h", meaning: "Voice: speaks past `m` and the bans." }],
]);

export type UserModeSetter = "user" | "operator" | "server";

export interface UserMode {
  readonly setBy: UserModeSetter;
  readonly removedBy: UserModeSetter;
  readonly meaning: string;
}

const own = (meaning: string): UserMode => ({ setBy: "user", removedBy: "user", meaning });

export const USER_MODES: ReadonlyMap<string, UserMode> = new Map<string, UserMode>([
  ["a", { setBy: "server", removedBy: "server", meaning: "Away; set with AWAY." }],
  ["b", own("Takes private messages only from registered users and IRC operators.")],
  ["B", own("Is a bot.")],
  ["c", { setBy: "operator", removedBy: "user", meaning: "Hears of connects and disconnects." }],
  ["C", own("Takes private messages only from those who share a channel.")],
  ["F", { setBy: "operator", removedBy: "user", meaning: "Is not throttled for flooding." }],
  ["i", own("Invisible to those who share no channel.")],
  ["I", own("WHOIS shows the channels to IRC operators only.")],
  ["o", { setBy: "server", removedBy: "user", meaning: "IRC operator; set with OPER." }],
  ["q", { setBy: "operator", removedBy: "user", meaning: "Can't be kicked." }],
  ["r", { setBy: "user", removedBy: "server", meaning: "Restricted: no change of nick or host." }],
  ["R", { setBy: "server", removedBy: "server", meaning: "Has a registered nick." }],
  ["s", own("Receives the server's notices.")],
  ["w", own("Receives WALLOPS.")],
  ["x", own("Shows a cloak in place of the host.")],
]);

export function channelModesOfKind(kind: ChannelModeKind): string {
  return [...CHANNEL_MODES].filter(([, mode]) => mode.kind === kind).map(([letter]) => letter)
    .join("");
}

export function isListMode(mode: string): mode is ListMode {
  return CHANNEL_MODES.get(mode)?.kind === "list";
}
