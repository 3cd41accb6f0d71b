import { useEffect, useLayoutEffect } from "preact/hooks";
import { chat, dialog, drawer, fragment, prefer, preferences, state } from "../browser/app.ts";
import { onShortcut } from "../browser/shortcuts.ts";
import { findConversation } from "../state/conversations.ts";
import { keyOf } from "../state/line.ts";
import { listed } from "../state/queries.ts";
import { BROWSE, fragmentOf, nameIn } from "../text/route.ts";
import { ChannelBrowser } from "./channel_browser.tsx";
import { ConversationPage } from "./conversation.tsx";
import { Switcher } from "./dialogs/switcher.tsx";
import { Sidebar } from "./sidebar.tsx";

/** Shows another page in place of this one, which the Back button is not to return to. */
function redirect(to: string): void {
  history.replaceState(null, "", to);
  fragment.value = to;
}

function firstPage(): string {
  const [first] = listed(chat.state);
  return first ? fragmentOf(first.name) : BROWSE;
}

/** The chat: the sidebar, and beside it the page that the address names. */
export function Shell() {
  const page = fragment.value;
  const name = nameIn(page);
  const conversation = name === undefined ? undefined : findConversation(state.value, name);

  // Coming to a page opens its conversation, which joins a channel.
  useLayoutEffect(() => {
    drawer.value = undefined;
    if (name === undefined && page !== BROWSE) {
      const last = findConversation(chat.state, nameIn(preferences.value.fragment) ?? "");
      return redirect(last ? fragmentOf(last.name) : firstPage());
    }
    prefer({ fragment: page });
    // A nick means whoever has it now, not someone who had it before.
    if (name && !chat.state.conversations.has(keyOf(name))) chat.dispatch({ kind: "open", name });
  }, [page]);

  // The conversation was closed, here or on another device, or its person has a new nick.
  useLayoutEffect(() => {
    if (name === undefined) return;
    const current = findConversation(chat.state, name);
    if (!current) return redirect(firstPage());
    if (current.name !== name) redirect(fragmentOf(current.name));
    chat.synchronizer.view(current.name);
  }, [conversation?.key]);

  useEffect(() => {
    const onKey = (event: KeyboardEvent) => onShortcut(event, () => dialog.value = <Switcher />);
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  return (
    <div class="shell" data-drawer={drawer.value}>
      <Sidebar current={conversation} />
      {conversation
        ? <ConversationPage key={conversation.key} conversation={conversation} />
        : page === BROWSE && <ChannelBrowser />}
      <div class="scrim" onClick={() => drawer.value = undefined} />
    </div>
  );
}
