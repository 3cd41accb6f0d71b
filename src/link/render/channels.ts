import type { ByteString } from "../../protocol/bytes.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { pack } from "../../protocol/lists.ts";
import type { Message } from "../../protocol/message.ts";
import { formatModeChanges, inLines, type ModeChange } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, CHANNEL_MODES, isListMode } from "../../protocol/modes.ts";
import { isModelessChannel } from "../../protocol/names.ts";
import { RANK, rankPrefixes, type Ranks } from "../../protocol/ranks.ts";
import { timingOf } from "../../protocol/timed_entries.ts";
import { type Channel, modeValue } from "../../state/channel.ts";
import type { Dialect } from "../dialect.ts";

/** The ranks that the RFCs don't have. */
const NEWER_RANKS = new RegExp(`[${RANK.owner}${RANK.admin}${RANK.halfOp}]`, "g");

export type Member = readonly [nick: ByteString, ranks: Ranks];

const knownRanks = (ranks: Ranks, { allRanks }: Dialect): Ranks =>
  allRanks ? ranks : ranks.replace(NEWER_RANKS, "");

/** The lines for a user who joins by themselves. */
export function joinLines(
  server: ByteString,
  channel: Channel,
  [nick, held]: Member,
  dialect: Dialect,
): Message[] {
  const ranks = knownRanks(held, dialect);
  const inline = ranks && dialect.protocol !== "RFC 1459";
  const params = [inline ? `${channel.name}\x07${ranks}` : channel.name];
  const changes = inline ? [] : [...ranks].map((mode) => ({ add: true, mode, param: nick }));
  const join = { source: nick, command: "JOIN", params, bare: true };
  return [join, ...modeLines(server, channel, changes, dialect)];
}

/** The lines for members whom a server puts into a channel. */
export function* njoinLines(
  source: ByteString,
  channel: Channel,
  members: Iterable<Member>,
  dialect: Dialect,
): Generator<Message> {
  if (dialect.protocol === "RFC 1459") {
    for (const member of members) yield* joinLines(source, channel, member, dialect);
    return;
  }
  const line = (list: ByteString): Message => ({
    source,
    command: "NJOIN",
    params: [channel.name, list],
  });
  const entries = Iterator.from(members)
    .map(([nick, ranks]) => rankPrefixes(knownRanks(ranks, dialect), true) + nick);
  for (const list of pack(entries, roomIn(line("")), ",")) yield line(list);
}

/** The MODE lines for some changes, each within what any server takes. */
export function modeLines(
  source: ByteString,
  { name }: Channel,
  all: readonly ModeChange[],
  { protocol, tags }: Dialect,
): Message[] {
  const changes = all.filter((change) => isForAllPeers(change.mode) && !addsTimedEntry(change));
  const line = (group: readonly ModeChange[]): Message => {
    return { source, command: "MODE", params: [name, ...formatModeChanges(group)], bare: true };
  };
  // A peer with TAGS gets one line if it can, because several would share one message id.
  if (tags && changes.length > 0 && fitsOneLine(line(changes))) return [line(changes)];
  // A peer that doesn't know a rank would give its parameter to the next mode.
  const known = changes.filter(({ mode }) => protocol === "IRC+" || !mode.match(NEWER_RANKS));
  return inLines(known).map(line);
}

function isForAllPeers(mode: string): boolean {
  return !CHANNEL_MODES.get(mode)?.convergingOnly;
}

/**
 * Whether a change adds a timed entry, which a peer without versions is not sent. It would neither
 * enforce nor lift the entry, and its next burst would start the time anew. It is still sent
 * removals, for the entries that its own users have set.
 */
export function addsTimedEntry({ add, mode, param = "" }: ModeChange): boolean {
  return add && isListMode(mode) && timingOf(param) !== undefined;
}

function fitsOneLine({ source = "", command, params }: Message): boolean {
  return `:${source} ${command} ${params.join(" ")}`.length <= LIMITS.line;
}

export function chaninfoLine(source: ByteString, channel: Channel): Message {
  const { name, password, limit, topic } = channel;
  // ngIRCd keeps what a `+` channel allows as two modes.
  const modes = isModelessChannel(name)
    ? CHANNEL_MODE.topicLock + CHANNEL_MODE.noExternal
    : [...channel.modes].filter(isForAllPeers).join("");
  const params = [name, `+${modes}`];
  const hasValues = password !== undefined || limit !== undefined;
  if (hasValues) params.push(password ?? "*", `${limit ?? 0}`);
  if (hasValues || topic) params.push(topic?.text ?? "");
  return { source, command: "CHANINFO", params, bare: params.length === 2 };
}

/** The changes that would set a channel's modes, apart from its lists and ranks. */
export function plainModes(channel: Channel): ModeChange[] {
  return [...channel.modes].map((mode) => ({ add: true, mode, param: modeValue(channel, mode) }));
}

/** For each of a channel's lists, the changes that would fill it, oldest first. */
export function listEntries({ lists }: Channel): ModeChange[][] {
  return Object.entries(lists).map(([mode, entries]) =>
    entries.toReversed().map(({ text }) => ({ add: true, mode, param: text }))
  );
}
