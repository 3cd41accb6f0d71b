import { fromText, toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { CONCAT_TAG, MULTILINE_BATCH, wrapLines } from "../../protocol/multiline.ts";
import { type Command, Refusal } from "../connection/connection.ts";
import type { Session } from "../connection/session.ts";
import { findConversation } from "../state/conversations.ts";
import { replyTags } from "../state/entries.ts";
import { parseTokens, replyText } from "../state/line.ts";
import { type ChatState, NONCE_TAG, type Outgoing } from "../state/model.ts";
import { hasHistory } from "../state/queries.ts";

/** What is said of a message whose fate can't be found out. */
export const MAYBE_LOST = "The connection broke, and this may not have arrived";

/** Puts a message into the outbox, from where it is sent as soon as it can be. */
export function say(session: Session, message: Omit<Outgoing, "nonce" | "status">): void {
  const random = crypto.getRandomValues(new Uint32Array(2));
  const nonce = Array.from(random, (it) => it.toString(36)).join("");
  const outgoing: Outgoing = { ...message, nonce, status: "waiting" };
  // One that is too long is refused here, while its writer can still shorten it.
  commandsFor(session.state, outgoing);
  session.dispatch({ kind: "outgoing", outgoing });
}

/** Tries a failed message again. */
export function resend(session: Session, failed: Outgoing): void {
  session.dispatch({ kind: "outgoing", outgoing: { ...failed, status: "waiting" } });
}

/**
 * Sends the first message whose turn has come. It is called after each change of the state. A
 * message that was on its way when the connection broke waits for the catch-up: if history had it,
 * it has left the outbox by then.
 */
export function sendNext(session: Session): void {
  const { state } = session;
  if (!state.isOnline) return;
  const held = new Set<string>();
  for (const outgoing of state.outbox) {
    const { status, target } = outgoing;
    if (status === "failed" || status === "sending" || held.has(target)) continue;
    const conversation = findConversation(state, target);
    if (conversation?.membership === "outside") {
      return fail(session, outgoing, "You are not in this channel");
    }
    const isUnsure = status === "unsure";
    if (conversation?.membership === "wanted" || (isUnsure && conversation?.isCaughtUp === false)) {
      held.add(target);
    } else if (isUnsure && !(conversation && hasHistory(state, conversation))) {
      return fail(session, outgoing, MAYBE_LOST);
    } else return void transmit(session, { ...outgoing, target: conversation?.name ?? target });
  }
}

function fail(session: Session, outgoing: Outgoing, reason: string): void {
  session.dispatch({ kind: "outgoing", outgoing: { ...outgoing, status: "failed", reason } });
}

async function transmit(session: Session, outgoing: Outgoing): Promise<void> {
  try {
    const answered = session.connection.request(...commandsFor(session.state, outgoing));
    session.dispatch({ kind: "outgoing", outgoing: { ...outgoing, status: "sending" } });
    const note = (await answered).find(({ command }) => command === "NOTE");
    session.dispatch({ kind: "discard", nonce: outgoing.nonce });
    // Such as that the message is kept for someone who is offline.
    if (note) {
      session.dispatch({
        kind: "info",
        name: outgoing.target,
        text: replyText(note),
        time: note.time,
      });
    }
  } catch (error) {
    if (!(error instanceof Refusal)) return;
    fail(session, outgoing, error.code === "401" ? `${outgoing.target} is offline` : error.message);
  }
}

/** One PRIVMSG, or a multiline batch for a text that is long or has several lines. */
function commandsFor(state: ChatState, outgoing: Outgoing): [Command, ...Command[]] {
  const { target, nonce, replyTo, isAction } = outgoing;
  const text = isAction ? `\x01ACTION ${outgoing.text}\x01` : outgoing.text;
  const tags = { [NONCE_TAG]: nonce, ...replyTags(replyTo) };
  const longestSource = `:${state.nick}!@ `.length + LIMITS.username + LIMITS.host;
  const room = LIMITS.line - longestSource - fromText(`PRIVMSG ${target} :`).length;
  const bytes = fromText(text);
  const lines = wrapLines(bytes.split("\n").map((text) => ({ text, concat: false })), room);
  if (lines.length === 1) return [{ words: ["PRIVMSG", target, text], tags }];

  const terms = new Map(parseTokens(state.offered.get(MULTILINE_BATCH, ""), ","));
  const maxLines = Number(terms.get("max-lines") ?? LIMITS.multilineLines);
  const maxBytes = Number(terms.get("max-bytes") ?? LIMITS.multilineBytes);
  if (isAction) throw new Refusal("TOO_LONG", "An action must fit on one line");
  if (lines.length > maxLines || bytes.length > maxBytes) {
    throw new Refusal("TOO_LONG", `A message has at most ${maxLines} lines and ${maxBytes} bytes`);
  }
  return [
    { words: ["BATCH", `+${nonce}`, MULTILINE_BATCH, target], tags },
    ...lines.map(({ text, concat }) => ({
      words: ["PRIVMSG", target, toText(text)],
      tags: { batch: nonce, [CONCAT_TAG]: concat ? "" : undefined },
    })),
    { words: ["BATCH", `-${nonce}`] },
  ];
}
