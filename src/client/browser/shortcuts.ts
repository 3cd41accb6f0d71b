import { findConversation } from "../state/conversations.ts";
import { listed, unreadIn } from "../state/queries.ts";
import { fragmentOf, nameIn } from "../text/route.ts";
import { chat, drawer, fragment, go } from "./app.ts";

/** The keys, as the settings list them. */
export const SHORTCUTS = [
  ["Ctrl K", "Go to a channel or a person"],
  ["Alt ↑ ↓", "Previous or next conversation"],
  ["Alt Shift ↑ ↓", "The same, among the unread"],
  ["↑", "From an empty box, into the messages"],
  ["R, E, Delete", "Reply to, react to or delete that message"],
  ["Esc", "Back to the box, then to the newest message"],
  ["Shift Enter", "A new line"],
  ["Tab", "Complete a nick"],
  ["Ctrl B, I, U", "Bold, italic, underlined"],
] as const;

/** Handles the keys that work everywhere. */
export function onShortcut(event: KeyboardEvent, openSwitcher: () => void): void {
  const { key, altKey, shiftKey, ctrlKey, metaKey } = event;
  if (key === "Escape") drawer.value = undefined;
  if (key === "k" && (ctrlKey || metaKey)) openSwitcher();
  else if (altKey && key === "ArrowDown") step(1, shiftKey);
  else if (altKey && key === "ArrowUp") step(-1, shiftKey);
  else return;
  event.preventDefault();
}

function step(direction: number, unreadOnly: boolean): void {
  const all = listed(chat.state);
  if (direction < 0) all.reverse();
  const at = all.indexOf(findConversation(chat.state, nameIn(fragment.value) ?? "")!);
  const next = [...all.slice(at + 1), ...all.slice(0, Math.max(at, 0))]
    .find((it) => !unreadOnly || unreadIn(it).messages > 0);
  if (next) go(fragmentOf(next.name));
}
