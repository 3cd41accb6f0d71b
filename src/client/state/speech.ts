import { hasChannelPrefix } from "../../protocol/names.ts";
import { SERVER } from "../text/route.ts";
import {
  addEntry,
  addInfo,
  changeConversation,
  changeIfOpen,
  isMe,
  mergeEntries,
} from "./conversations.ts";
import { asOneLine, entryOf, isMine, repliedId } from "./entries.ts";
import { keyOf, type Line, nickOf, pointOf } from "./line.ts";
import { type ChatState, type Conversation, NONCE_TAG, type Reaction } from "./model.ts";

/** The tags that put an emoji under a message, and take it back. */
export const REACT_TAG = "+draft/react";
export const UNREACT_TAG = "+draft/unreact";

/** A longer reaction is cut, so that nobody fills the screen with one. */
const MAX_REACTION_LENGTH = 32;

/** The name of the conversation that a live message belongs to. */
export function conversationOf(state: ChatState, { source, params: [target = ""] }: Line): string {
  // `@#channel` reaches only those of that rank.
  const channel = target.replace(/^[~&@%+]+(?=#)|^[~@%]+/, "");
  if (hasChannelPrefix(channel) && state.conversations.has(keyOf(channel))) return channel;
  if (hasChannelPrefix(target)) return target;
  if (!source.includes("!")) return SERVER;
  return isMe(state, nickOf(source)) ? target : nickOf(source);
}

/** A live PRIVMSG or NOTICE. */
export function hearMessage(state: ChatState, line: Line): ChatState {
  const name = conversationOf(state, line);
  const entry = entryOf(state, line);
  if (!entry) return state;
  if (name === SERVER) return addInfo(state, SERVER, entry.text, line.time);
  state = addEntry(settleOutgoing(state, line), name, entry);
  return changeConversation(state, name, ({ typing }) => ({ typing: typing.delete(entry.nick) }));
}

/** A live TAGMSG: a reaction, or word that someone is typing. */
export function hearTags(state: ChatState, line: Line): ChatState {
  const nick = nickOf(line.source);
  const activity = isMine(state, line) ? undefined : line.tags.get("+typing");
  return changeIfOpen(state, conversationOf(state, line), ({ typing, reactions }) => ({
    reactions: withReaction(state, reactions, line),
    typing: !activity
      ? typing
      : activity === "active"
      ? typing.set(nick, line.arrival)
      : typing.delete(nick),
  }));
}

function withReaction(
  state: ChatState,
  reactions: Conversation["reactions"],
  line: Line,
): Conversation["reactions"] {
  const { tags, source, time } = line;
  const given = tags.get(REACT_TAG) ?? tags.get(UNREACT_TAG);
  const messageId = repliedId(line);
  if (line.command !== "TAGMSG" || !given || !messageId) return reactions;
  const reaction: Reaction = {
    id: tags.get("msgid") ?? "",
    emoji: [...given].slice(0, MAX_REACTION_LENGTH).join(""),
    nick: nickOf(source),
    who: keyOf(tags.get("account") ?? nickOf(source)),
    isMine: isMine(state, line),
    isOn: tags.has(REACT_TAG),
    time,
  };
  const all = reactions.get(messageId) ?? [];
  const at = all.findIndex(({ who, emoji }) => who === reaction.who && emoji === reaction.emoji);
  if (at < 0) return reactions.set(messageId, [...all, reaction]);
  return all[at]!.time > time ? reactions : reactions.set(messageId, all.with(at, reaction));
}

/** REDACT, of a message or of a reaction. */
export function hearRedaction(state: ChatState, line: Line): ChatState {
  const erasedId = line.params[1] ?? "";
  return changeIfOpen(state, conversationOf(state, line), ({ entries, reactions, erased }) => ({
    entries: entries.filter(({ id }) => id !== erasedId),
    reactions: reactions.delete(erasedId)
      .map((all) =>
        all.some(({ id }) => id === erasedId) ? all.filter((it) => it.id !== erasedId) : all
      ),
    erased: [...erased, erasedId],
  }));
}

/**
 * A page of history, which the client always fetches from the newest backwards. The events in it
 * are only shown: they are over, and say nothing about who is in the channel.
 */
export function hearHistory(state: ChatState, batch: Line): ChatState {
  const lines = batch.lines!.map(asOneLine);
  const entries = lines.flatMap((line) => entryOf(state, line) ?? []);
  const [first] = lines;
  state = lines.reduce(settleOutgoing, state);
  return changeIfOpen(state, batch.params[1] ?? "", (conversation) => ({
    entries: mergeEntries(conversation, entries),
    reactions: lines.reduce((all, it) => withReaction(state, all, it), conversation.reactions),
    oldest: first && first.time <= (conversation.oldest?.time ?? Infinity)
      ? pointOf(first)
      : conversation.oldest,
    hasStart: conversation.hasStart || isLastPage(batch),
  }));
}

/** Whether history has nothing older than this page. */
export function isLastPage({ tags }: Line): boolean {
  return tags.has("draft/chathistory-end");
}

/** Takes a message out of the outbox once the server shows that it has it. */
function settleOutgoing(state: ChatState, line: Line): ChatState {
  const arrived = line.tags.get(NONCE_TAG);
  if (!state.outbox.some(({ nonce }) => nonce === arrived)) return state;
  return { ...state, outbox: state.outbox.filter(({ nonce }) => nonce !== arrived) };
}

/** MARKREAD, which also comes when another device of the account has read on. */
export function hearMarker(state: ChatState, { params: [name = "", point = ""] }: Line): ChatState {
  const time = Date.parse(point.replace("timestamp=", ""));
  return Number.isNaN(time) ? state : advanceMarker(state, name, time);
}

/** Moves a read marker, which never goes back. */
export function advanceMarker(state: ChatState, name: string, time: number): ChatState {
  const markers = state.markers.update(keyOf(name), 0, (known) => Math.max(known, time));
  return changeIfOpen({ ...state, markers }, name, ({ readUpTo }) => ({
    readUpTo: Math.max(readUpTo, time),
  }));
}
