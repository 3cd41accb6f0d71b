import { parseChannelModes } from "../../protocol/mode_changes.ts";
import { isListMode } from "../../protocol/modes.ts";
import { isRank, rankOfPrefix, toRanks } from "../../protocol/ranks.ts";
import { addEntry, changeConversation, changeIfOpen, changePerson, isMe } from "./conversations.ts";
import { entryOf } from "./entries.ts";
import { keyOf, type Line, nickOf } from "./line.ts";
import type { ChatState, Conversation } from "./model.ts";

/** Shows a line in a conversation, if that is open. */
function show(state: ChatState, name: string, line: Line): ChatState {
  const entry = state.conversations.has(keyOf(name)) && entryOf(state, line);
  return entry ? addEntry(state, name, entry) : state;
}

/** JOIN, with the account that `extended-join` adds. */
export function hearJoin(state: ChatState, line: Line): ChatState {
  const [name = "", account = "*"] = line.params;
  const [nick = "", address] = line.source.split("!");
  state = changePerson(state, nick, { address, account: account === "*" ? undefined : account });
  if (isMe(state, nick)) {
    // One's own JOIN is not shown. A device that attaches gets one that never took place.
    return changeConversation(state, name, ({ members }) => ({
      name,
      membership: "joined",
      topic: "",
      modes: {},
      members: members.clear().set(keyOf(nick), { nick, ranks: "" }),
    }));
  }
  return changeIfOpen(show(state, name, line), name, ({ members }) => ({
    members: members.set(keyOf(nick), { nick, ranks: "" }),
  }));
}

/** PART. One's own closes the channel, on whichever device it was sent. */
export function hearPart(state: ChatState, line: Line): ChatState {
  const [name = ""] = line.params;
  const nick = nickOf(line.source);
  if (!isMe(state, nick)) {
    return forgetIfGone(removeMember(show(state, name, line), name, nick), nick);
  }
  return { ...state, conversations: state.conversations.delete(keyOf(name)) };
}

/** KICK. Whoever is kicked keeps the channel in view, to read why. */
export function hearKick(state: ChatState, line: Line): ChatState {
  const [name = "", nick = ""] = line.params;
  state = removeMember(show(state, name, line), name, nick);
  return isMe(state, nick) ? shutOut(state, name) : forgetIfGone(state, nick);
}

/** Notes that this user is not in a channel, and is not to rejoin it unasked. */
export function shutOut(state: ChatState, name: string): ChatState {
  return changeIfOpen(state, name, (conversation) => ({
    ...interrupted(conversation),
    membership: "outside",
    members: conversation.members.clear(),
  }));
}

/** What changes in a conversation when its lines stop coming. */
export function interrupted(conversation: Conversation): Partial<Conversation> {
  const { isCaughtUp, entries, readUpTo, typing } = conversation;
  const heard = entries.filter(({ kind }) => kind !== "info");
  // A first catch-up that broke off has to be made again, at least as far back as it came.
  const reached = heard[0] && Math.min(heard[0].time, readUpTo || Infinity);
  const gapAfter = isCaughtUp ? heard.at(-1)?.time ?? 0 : conversation.gapAfter ?? reached;
  return { isCaughtUp: false, gapAfter, typing: typing.clear() };
}

function removeMember(state: ChatState, name: string, nick: string): ChatState {
  return changeIfOpen(state, name, ({ members, typing }) => ({
    members: members.delete(keyOf(nick)),
    typing: typing.delete(nick),
  }));
}

function channelsWith(state: ChatState, nick: string): Conversation[] {
  return [...state.conversations.values()].filter(({ members }) => members.has(keyOf(nick)));
}

/** QUIT. */
export function hearQuit(state: ChatState, line: Line): ChatState {
  const nick = nickOf(line.source);
  for (const { name } of channelsWith(state, nick)) {
    state = removeMember(show(state, name, line), name, nick);
  }
  return forgetIfGone(state, nick);
}

/** A guest's profile goes once they are out of sight, as anyone may take the nick next. */
function forgetIfGone(state: ChatState, nick: string): ChatState {
  if (channelsWith(state, nick).length > 0) return state;
  const ownsNick = keyOf(state.people.get(keyOf(nick))?.account ?? "") === keyOf(nick);
  return ownsNick ? state : { ...state, people: state.people.delete(keyOf(nick)) };
}

/** NICK. A private talk follows its person. */
export function hearNick(state: ChatState, line: Line): ChatState {
  const [before, nick = before] = [nickOf(line.source), line.params[0]];
  const [oldKey, key] = [keyOf(before), keyOf(nick)];
  for (const { name } of channelsWith(state, before)) {
    state = changeConversation(show(state, name, line), name, ({ members }) => ({
      members: members.delete(oldKey).set(key, { ...members.get(oldKey)!, nick }),
    }));
  }
  state = show(state, before, line);
  let { conversations } = state;
  const talk = conversations.get(oldKey);
  if (talk && (key === oldKey || !conversations.has(key))) {
    const formerKeys = [...talk.formerKeys, oldKey];
    conversations = conversations.delete(oldKey).set(key, { ...talk, key, name: nick, formerKeys });
  }
  return {
    ...state,
    conversations,
    nick: isMe(state, before) ? nick : state.nick,
    people: state.people.delete(oldKey).set(key, state.people.get(oldKey, {})),
  };
}

/** One 353 line of members, as `@+nick!user@host`. */
export function hearNames(
  state: ChatState,
  { params: [, , name = "", list = ""] }: Line,
): ChatState {
  let members = state.conversations.get(keyOf(name))?.members;
  if (!members?.size) return state;
  for (const listed of list.split(" ")) {
    const [, prefixes = "", nick, address] = /^([~&@%+]*)([^!]+)(?:!(.*))?$/.exec(listed) ?? [];
    if (!nick) continue;
    const ranks = toRanks([...prefixes].map(rankOfPrefix).join(""));
    members = members.set(keyOf(nick), { nick, ranks });
    if (address) state = changePerson(state, nick, { address });
  }
  return changeConversation(state, name, () => ({ members }));
}

/** TOPIC. */
export function hearTopic(state: ChatState, line: Line): ChatState {
  const [name = "", topic = ""] = line.params;
  return changeIfOpen(show(state, name, line), name, () => ({ topic }));
}

/** MODE. That of a user is of no interest here. */
export function hearMode(state: ChatState, line: Line): ChatState {
  const [name = "", ...changes] = line.params;
  if (state.conversations.get(keyOf(name))?.kind !== "channel") return state;
  return applyModes(show(state, name, line), name, changes);
}

/** Applies the parameters of a MODE or a 324 to a channel's modes and ranks. */
export function applyModes(state: ChatState, name: string, params: readonly string[]): ChatState {
  return changeIfOpen(state, name, ({ members, modes: before }) => {
    const modes = { ...before };
    for (const { add, mode, param = "" } of parseChannelModes(params)) {
      const member = isRank(mode) ? members.get(keyOf(param)) : undefined;
      if (member) {
        const ranks = add ? toRanks(member.ranks + mode) : member.ranks.replace(mode, "");
        members = members.set(keyOf(param), { ...member, ranks });
      }
      if (isRank(mode) || isListMode(mode)) continue;
      if (add) modes[mode] = param;
      else delete modes[mode];
    }
    return { members, modes };
  });
}
