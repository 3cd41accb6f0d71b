import { hasChannelPrefix } from "../../protocol/names.ts";
import { formatTime } from "../../protocol/stamp.ts";
import type { Session } from "../connection/session.ts";
import { findConversation } from "../state/conversations.ts";
import { keyOf, type Line, type Point, pointOf } from "../state/line.ts";
import type { ChatState, Conversation } from "../state/model.ts";
import { hasHistory } from "../state/queries.ts";
import { isLastPage } from "../state/speech.ts";

/** The lines that one request asks for. */
export const PAGE = 100;

/** A catch-up fetches at most this many pages. What is older loads by scrolling. */
export const CATCH_UP_PAGES = 10;

const RECENT_TALKS = 50;
const FAR_FUTURE = Date.UTC(9000, 0);

/** Fetches the page before a line, or the newest page. It reaches the state like any other batch. */
async function fetchPage(session: Session, name: string, before?: Point): Promise<Line> {
  const limit = String(Math.min(PAGE, Number(session.state.isupport.get("CHATHISTORY")) || PAGE));
  const ask = async (verb: string, point: string) =>
    (await session.request("CHATHISTORY", verb, name, point, limit)).find((it) => it.lines)!;
  if (!before) return await ask("LATEST", "*");
  const page = await ask("BEFORE", `msgid=${before.id}`);
  // An empty page that is not the last means that the id is unknown, as after an expiry.
  if (page.lines!.length > 0 || isLastPage(page)) return page;
  return await ask("BEFORE", `timestamp=${formatTime(before.time)}`);
}

/**
 * Fetches a conversation from its newest line back to where the connection was lost or, at the
 * start, to the read marker. So nothing is missing, and every device counts the same as unread.
 */
export async function catchUp(session: Session, conversation: Conversation): Promise<void> {
  const { name, gapAfter, readUpTo } = conversation;
  const needed = gapAfter ?? (readUpTo || Infinity);
  let lines: Line[] = [];
  let from = hasHistory(session.state, conversation) ? Infinity : 0;
  for (let pages = 0; from > 0 && from >= needed && pages < CATCH_UP_PAGES; pages++) {
    const before = lines[0] && pointOf(lines[0]);
    const page = await fetchPage(session, name, before);
    lines = page.lines!.concat(lines);
    from = isLastPage(page) ? 0 : page.lines![0]?.time ?? 0;
  }
  session.dispatch({ kind: "caughtUp", name, lines, from });
}

/** Whether scrolling up may bring more. */
export function hasOlder(state: ChatState, conversation: Conversation): boolean {
  return !conversation.hasStart && hasHistory(state, conversation);
}

/** Fetches the page before the oldest line of a conversation. */
export async function loadOlder(session: Session, name: string): Promise<void> {
  const conversation = findConversation(session.state, name);
  if (!conversation?.isCaughtUp || !hasOlder(session.state, conversation)) return;
  await fetchPage(session, conversation.name, conversation.oldest);
}

/** Opens the private talks with something unread, or newer than `since`. Gives the latest time. */
export async function openRecentTalks(session: Session, since: number): Promise<number> {
  const { offered, account } = session.state;
  if (!offered.has("draft/chathistory") || account === undefined) return since;
  const range = [FAR_FUTURE, 0].map((time) => `timestamp=${formatTime(time)}`);
  const [batch] = await session.request("CHATHISTORY", "TARGETS", ...range, String(RECENT_TALKS));
  let latest = since;
  for (const { params: [, name = "", stamp = ""] } of batch?.lines ?? []) {
    if (hasChannelPrefix(name)) continue;
    const time = Date.parse(stamp);
    const isUnread = time > session.state.markers.get(keyOf(name), 0);
    if (time > since || isUnread) session.dispatch({ kind: "open", name });
    latest = Math.max(latest, time);
  }
  return latest;
}
