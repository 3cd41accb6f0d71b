import { CHANNEL_MODES } from "../../protocol/modes.ts";
import { holdsAtLeast, RANK, type Ranks, standing } from "../../protocol/ranks.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { uploadAt } from "../text/spans.ts";
import { keyOf } from "./line.ts";
import type { ChatState, Conversation, Entry, Member, Person, Reaction } from "./model.ts";

/** The picture that comes with the client. */
export const OWN_ICON = "icon.svg";

/** Whether an entry is something that someone said. */
export function isSpeech({ kind }: Entry): boolean {
  return kind === "message" || kind === "action" || kind === "notice";
}

/** Whether an entry is for this user in person. */
export function isForMe({ kind }: Conversation, entry: Entry): boolean {
  return isSpeech(entry) && !entry.isMine && (kind === "private" || !!entry.mentionsMe);
}

/** What others have said after the read marker, and how much of it is for this user in person. */
export function unreadIn(conversation: Conversation): { messages: number; mentions: number } {
  const { entries, readUpTo } = conversation;
  const unread = entries.slice(entries.findLastIndex(({ time }) => time <= readUpTo) + 1)
    .filter((entry) => isSpeech(entry) && !entry.isMine);
  const mentions = unread.filter((entry) => isForMe(conversation, entry)).length;
  return { messages: unread.length, mentions };
}

/** The conversations as the sidebar lists them: channels, then private talks, each by name. */
export function listed(state: ChatState): Conversation[] {
  return [...state.conversations.values()].filter(({ kind }) => kind !== "server")
    .sort((a, b) => a.kind.localeCompare(b.kind) || (a.key < b.key ? -1 : 1));
}

/** A channel's members by rank, then by nick. */
export function sortedMembers(members: Conversation["members"]): Member[] {
  return [...members].sort(([aKey, a], [bKey, b]) =>
    standing(b.ranks) - standing(a.ranks) || (aKey < bKey ? -1 : 1)
  ).map(([, member]) => member);
}

/** The reactions that stand under a message, by emoji, in the order in which they came. */
export function groupReactions(all: readonly Reaction[]): [string, Reaction[]][] {
  const standing = all.filter(({ isOn }) => isOn).sort((a, b) => a.time - b.time);
  return [...Map.groupBy(standing, ({ emoji }) => emoji)];
}

const UNKNOWN: Person = {};

/** What is known of the holder of a nick. */
export function personOf(state: ChatState, nick: string): Person {
  return state.people.get(keyOf(nick), UNKNOWN);
}

/** The ranks of a nick in a channel. */
export function ranksOf({ members }: Conversation, nick: string): Ranks {
  return members.get(keyOf(nick))?.ranks ?? "";
}

/** Whether this user is a half-operator or more in a channel. */
export function moderates(state: ChatState, conversation: Conversation): boolean {
  return holdsAtLeast(ranksOf(conversation, state.nick), RANK.halfOp);
}

/** Whether someone with these ranks may set a channel mode, by the server's own table. */
export function maySet(ranks: Ranks, mode: string): boolean {
  const least = CHANNEL_MODES.get(mode)?.changedBy;
  return least !== undefined && least !== "server" && holdsAtLeast(ranks, least);
}

/** Whether the server keeps a conversation's history for this user. */
export function hasHistory(state: ChatState, { kind, name, membership }: Conversation): boolean {
  if (!state.offered.has("draft/chathistory")) return false;
  if (kind === "channel") return membership === "joined";
  return kind === "private" && state.account !== undefined && !isServiceName(name);
}

/** The name by which the network or the server goes. */
export function networkName({ isupport, serverName }: ChatState): string {
  return isupport.get("NETWORK") ?? serverName;
}

/** The address beneath which the server keeps uploads, if it does. */
export function fileHost({ isupport }: ChatState): string | undefined {
  return isupport.get("draft/FILEHOST") ?? isupport.get("soju.im/FILEHOST");
}

/** The network's picture if it is one of this server's uploads, and otherwise the client's own. */
export function networkIcon(state: ChatState): string {
  const upload = uploadAt(state.isupport.get("draft/ICON"), fileHost(state));
  return upload?.kind === "picture" ? upload.path : OWN_ICON;
}

/** The first of these capabilities that the server offers. */
export function firstOffered(state: ChatState, names: readonly string[]): string | undefined {
  return names.find((name) => state.offered.has(name));
}
