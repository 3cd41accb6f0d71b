import { Map as PersistentMap } from "immutable";
import { SERVER } from "../text/route.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import { keyOf } from "./line.ts";
import { type ChatState, type Conversation, type Entry, type Person } from "./model.ts";

/** The conversation of a name, or of someone who had that nick. */
export function findConversation(state: ChatState, name: string): Conversation | undefined {
  const key = keyOf(name);
  return state.conversations.get(key) ??
    state.conversations.find(({ formerKeys }) => formerKeys.includes(key));
}

/** Changes a conversation, and opens it first if need be. */
export function changeConversation(
  state: ChatState,
  name: string,
  change: (conversation: Conversation) => Partial<Conversation>,
): ChatState {
  const key = keyOf(name);
  const before = state.conversations.get(key) ?? newConversation(state, name);
  const conversations = state.conversations.set(key, { ...before, ...change(before) });
  return { ...state, conversations };
}

/** Changes a conversation only if it is open. */
export function changeIfOpen(...args: Parameters<typeof changeConversation>): ChatState {
  const [state, name] = args;
  return state.conversations.has(keyOf(name)) ? changeConversation(...args) : state;
}

function newConversation(state: ChatState, name: string): Conversation {
  const key = keyOf(name);
  return {
    key,
    name,
    kind: name === SERVER ? "server" : hasChannelPrefix(name) ? "channel" : "private",
    formerKeys: [],
    membership: hasChannelPrefix(name) ? "wanted" : "joined",
    topic: "",
    modes: {},
    members: PersistentMap(),
    entries: [],
    reactions: PersistentMap(),
    erased: [],
    typing: PersistentMap(),
    readUpTo: state.markers.get(key, 0),
    hasStart: false,
    isCaughtUp: false,
  };
}

/**
 * Adds entries in the order of their times, but none that is there already or was erased. So it
 * doesn't matter whether a message arrives live, from history, or both ways.
 */
export function mergeEntries({ entries, erased }: Conversation, added: readonly Entry[]): Entry[] {
  const earliest = added.reduce((least, { time }) => Math.min(least, time), Infinity);
  // A copy has the time of its original, so only the entries from then on need a look.
  const start = entries.findLastIndex(({ time }) => time < earliest) + 1;
  const later = new Map([...entries.slice(start), ...added].map((entry) => [entry.id, entry]));
  for (const id of erased) later.delete(id);
  return entries.slice(0, start).concat([...later.values()].sort(inOrder));
}

/** The order of the server's history: by time, and within a millisecond by id. */
function inOrder(one: Entry, other: Entry): number {
  return one.time - other.time || (one.id < other.id ? -1 : 1);
}

/** Adds one entry to a conversation. */
export function addEntry(state: ChatState, name: string, entry: Entry): ChatState {
  return changeConversation(state, name, (it) => ({ entries: mergeEntries(it, [entry]) }));
}

/** Adds a text that only this client sees. It goes last, whatever the browser's clock says. */
export function addInfo(state: ChatState, name: string, text: string, time: number): ChatState {
  const latest = state.conversations.get(keyOf(name))?.entries.at(-1)?.time ?? 0;
  const madeUpIds = state.madeUpIds + 1;
  const id = `~${String(madeUpIds).padStart(9, "0")}`;
  const entry: Entry = { id, time: Math.max(time, latest), kind: "info", nick: "", text };
  return addEntry({ ...state, madeUpIds }, name, entry);
}

/** Changes what is known of a user. */
export function changePerson(state: ChatState, nick: string, fields: Person): ChatState {
  const key = keyOf(nick);
  const before = state.people.get(key, {} as Person);
  const isSame = Object.entries(fields).every(([name, it]) => before[name as keyof Person] === it);
  return isSame ? state : { ...state, people: state.people.set(key, { ...before, ...fields }) };
}

/** Whether a nick is the one that this client has. */
export function isMe(state: ChatState, nick: string): boolean {
  return keyOf(nick) === keyOf(state.nick);
}
