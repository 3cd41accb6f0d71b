/** The web client's entry. docs/client.md describes its parts. */
import { effect } from "@preact/signals";
import { render } from "preact";
import {
  chat,
  dialog,
  fragment,
  hasEntered,
  isWatching,
  preferences,
  state,
} from "./browser/app.ts";
import { watchForNotifications } from "./browser/notifications.ts";
import { listed, networkName, unreadIn } from "./state/queries.ts";
import { nameIn } from "./text/route.ts";
import { Toast } from "./views/parts/dialog.tsx";
import { Shell } from "./views/shell.tsx";
import { rejection, Welcome } from "./views/welcome.tsx";

function App() {
  return (
    <>
      {hasEntered.value ? <Shell /> : <Welcome />}
      {dialog.value || <Toast />}
    </>
  );
}

function followAttention(): void {
  isWatching.value = document.hasFocus() && !document.hidden;
}

addEventListener("hashchange", () => fragment.value = location.hash);
addEventListener("focus", followAttention);
addEventListener("blur", followAttention);
addEventListener("online", () => chat.wake());
addEventListener("offline", () => chat.wake());
document.addEventListener("visibilitychange", () => {
  followAttention();
  if (!document.hidden) chat.wake();
});

effect(() => void (document.documentElement.dataset.theme = preferences.value.theme));
effect(() => {
  const mentions = listed(state.value).reduce((sum, it) => sum + unreadIn(it).mentions, 0);
  const place = [nameIn(fragment.value)?.replace(/^\*$/, ""), networkName(state.value) || "Chat"];
  const title = (mentions ? `(${mentions}) ` : "") + place.filter(Boolean).join(" · ");
  if (title === document.title) return;
  document.title = title;
  navigator.setAppBadge?.(mentions).catch(() => {});
});

chat.onRejected = (refusal) => {
  chat.device.saved.update({ token: undefined });
  rejection.value = refusal;
  dialog.value = undefined;
  hasEntered.value = false;
};
hasEntered.value = chat.resumeSaved();
watchForNotifications();
render(<App />, document.body);
