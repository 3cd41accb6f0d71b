import { useEffect, useRef, useState } from "preact/hooks";
import { isServiceName } from "../../../protocol/service_names.ts";
import { chat, state } from "../../browser/app.ts";
import { ignoreExpected } from "../../connection/connection.ts";
import type { Conversation } from "../../state/model.ts";
import { personOf } from "../../state/queries.ts";
import { someNames } from "../../text/words.ts";

/** The pace and the lifetime that IRCv3's `+typing` prescribes. */
const REPEAT_MS = 3000;
const EXPIRY_MS = 6000;

/**
 * Gives the function that tells others whether this user is typing. A message that is being sent
 * ends the typing by itself, and needs no notice.
 */
export function useTypingNotice({ name, kind }: Conversation) {
  const told = useRef(0);
  return (isTyping: boolean, isSending = false): void => {
    const isDue = isTyping ? Date.now() - told.current > REPEAT_MS : told.current > 0;
    if (!isDue || kind === "server" || isServiceName(name)) return;
    told.current = isTyping ? Date.now() : 0;
    if (isSending) return;
    chat.sendTags(name, { "+typing": isTyping ? "active" : "done" }).catch(ignoreExpected);
  };
}

/** Who is typing. */
export function Typing({ conversation: { typing } }: { conversation: Conversation }) {
  const [ticks, tick] = useState(0);
  const active = [...typing].filter(([, heard]) => Date.now() - heard < EXPIRY_MS);
  useEffect(() => {
    if (!active.length) return;
    const timer = setTimeout(() => tick(ticks + 1), 1000);
    return () => clearTimeout(timer);
  }, [active.length, ticks]);
  const names = active.map(([nick]) => personOf(state.value, nick).displayName ?? nick);
  return (
    <p class="typing">
      {names.length > 0 && `${someNames(names)} ${names.length > 1 ? "are" : "is"} typing…`}
    </p>
  );
}
