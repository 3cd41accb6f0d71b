import type { ComponentChildren } from "preact";
import { chat, drawer, state } from "../browser/app.ts";
import { listed, unreadIn } from "../state/queries.ts";
import { IconButton } from "./parts/icon.tsx";

/** The bar at the top of a page. Beneath it, it says when the connection is lost. */
export function PageHeader({ children }: { children: ComponentChildren }) {
  const { isOnline, farewell } = state.value;
  const hasNews = listed(state.value).some((it) => unreadIn(it).mentions > 0);
  function openSidebar(): void {
    drawer.value = "conversations";
    requestAnimationFrame(() => document.querySelector<HTMLElement>(".sidebar a")?.focus());
  }
  return (
    <>
      <header class="page-header">
        <IconButton
          icon="menu"
          label="Conversations"
          class={hasNews ? "narrow-only dotted" : "narrow-only"}
          expanded={drawer.value === "conversations"}
          onClick={openSidebar}
        />
        {children}
      </header>
      <div role="status">
        {!isOnline && (
          <p class="offline">
            {farewell && (
              <>
                The server said: {farewell}
                <br />
              </>
            )}
            Connecting… What you write is sent when the connection is back.{" "}
            <button type="button" class="link" onClick={() => chat.wake()}>Try now</button>
          </p>
        )}
      </div>
    </>
  );
}
