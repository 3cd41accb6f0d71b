/** The service worker, which shows pushed messages while the page is closed. */
import { sameName } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { parseMessage } from "../../protocol/parse_message.ts";
import { describeMessage } from "../text/notification.ts";
import { fragmentOf } from "../text/route.ts";

declare const self: ServiceWorkerGlobalScope;

// A new version takes over at once: it keeps no files that an open page could miss.
self.addEventListener("install", (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

// A push is one line of IRC.
self.addEventListener("push", (event) => {
  const message = parseMessage(event.data?.text() ?? "");
  if (message) event.waitUntil(follow(message));
});

/** Shows a message, or takes back what has been read on another device or erased. */
async function follow(message: Message): Promise<void> {
  const { command, params: [target = "", id] } = message;
  if (command === "PRIVMSG" || command === "NOTICE") {
    const { title, options } = describeMessage(message);
    return await self.registration.showNotification(title, options);
  }
  for (const shown of await self.registration.getNotifications()) {
    const isRead = command === "MARKREAD" && sameName(shown.data, fragmentOf(target));
    if (isRead || (command === "REDACT" && shown.tag === id)) shown.close();
  }
}

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(open(event.notification.data));
});

async function open(fragment: string): Promise<void> {
  const [page] = await self.clients.matchAll({ type: "window" });
  if (!page) return void await self.clients.openWindow(self.registration.scope + fragment);
  page.postMessage(fragment);
  await page.focus();
}
