import { addInfo, changeConversation, changeIfOpen } from "./conversations.ts";
import { asOneLine } from "./entries.ts";
import { hear } from "./hear.ts";
import { keyOf, type Line, pointOf } from "./line.ts";
import { interrupted, shutOut } from "./membership.ts";
import { type ChatState, type Conversation, INITIAL_STATE, type Outgoing } from "./model.ts";
import { isSpeech } from "./queries.ts";
import { advanceMarker } from "./speech.ts";

/** A line from the server, or one of the few things that happen in the client alone. */
export type Input =
  | { kind: "line"; line: Line }
  | { kind: "connecting" | "online" | "offline" | "reset" }
  | { kind: "open" | "close" | "shutOut"; name: string }
  | { kind: "read"; name: string; time: number }
  | { kind: "info"; name: string; text: string; time: number }
  /** `lines` is all that history has had since `from`, which is 0 if it has nothing older. */
  | { kind: "caughtUp"; name: string; lines: readonly Line[]; from: number }
  | { kind: "outgoing"; outgoing: Outgoing }
  | { kind: "discard"; nonce: string };

/** The state after an input. It is a pure function: the views only draw what it gives. */
export function reduce(state: ChatState, input: Input): ChatState {
  switch (input.kind) {
    case "line":
      return hear(state, input.line);
    case "connecting":
      return { ...state, offered: state.offered.clear(), isupport: state.isupport.clear() };
    case "online":
      return { ...state, isOnline: true, farewell: undefined };
    case "offline":
      return goOffline(state);
    case "reset": {
      const { serverName, offered, isupport } = state;
      return { ...INITIAL_STATE, serverName, offered, isupport };
    }
    case "open":
      return changeConversation(state, input.name, ({ membership }) => ({
        membership: membership === "outside" ? "wanted" : membership,
      }));
    case "close":
      return {
        ...state,
        conversations: state.conversations.delete(keyOf(input.name)),
        outbox: state.outbox.filter(({ target }) => keyOf(target) !== keyOf(input.name)),
      };
    case "shutOut":
      return shutOut(state, input.name);
    case "read":
      return advanceMarker(state, input.name, input.time);
    case "info":
      return addInfo(state, input.name, input.text, input.time);
    case "caughtUp":
      return changeIfOpen(state, input.name, (it) => closeGap(it, input.lines, input.from));
    case "outgoing": {
      const { outbox } = state;
      const at = outbox.findIndex(({ nonce }) => nonce === input.outgoing.nonce);
      const { outgoing } = input;
      return { ...state, outbox: at < 0 ? [...outbox, outgoing] : outbox.with(at, outgoing) };
    }
    case "discard":
      return { ...state, outbox: state.outbox.filter(({ nonce }) => nonce !== input.nonce) };
  }
}

function goOffline(state: ChatState): ChatState {
  return {
    ...state,
    isOnline: false,
    // A guest's nick may be someone else's by the time that the connection is back.
    people: state.people.filter(({ account }) => account !== undefined)
      .map((person) => person.isAway ? { ...person, isAway: false } : person),
    conversations: state.conversations.map((it): Conversation => ({
      ...it,
      ...interrupted(it),
      membership: it.kind === "channel" && it.membership === "joined" ? "wanted" : it.membership,
    })),
    outbox: state.outbox.map((it) => it.status === "sending" ? { ...it, status: "unsure" } : it),
  };
}

/**
 * Ends a catch-up. Where it didn't reach back to what was here before, the old entries are dropped,
 * and load again by scrolling: no hole may stay between them and the new ones. Where the two
 * overlap, a message that history lacks was erased in the meantime.
 */
function closeGap(
  { entries, gapAfter }: Conversation,
  received: readonly Line[],
  from: number,
): Partial<Conversation> {
  const done = { isCaughtUp: true, gapAfter: undefined };
  const lines = received.map(asOneLine);
  const [first] = lines;
  if (gapAfter === undefined || !first) return done;
  if (from > gapAfter) {
    const oldest = pointOf(first);
    const kept = entries.filter(({ time }) => time >= from);
    return { ...done, entries: kept, oldest, hasStart: false };
  }
  const stored = new Set(lines.map(({ tags }) => tags.get("msgid")));
  return {
    ...done,
    entries: entries.filter((it) =>
      it.time <= first.time || it.time > gapAfter || !isSpeech(it) || stored.has(it.id)
    ),
  };
}
