/** The service worker, which shows pushed messages while the page is closed. */
import { parseMessage } from "../../protocol/parse_message.ts";
import { describeMessage } from "../text/notification.ts";

declare const self: ServiceWorkerGlobalScope;

// A new version takes over at once: it keeps no files that an open page could miss.
self.addEventListener("install", (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

// A push is one line of IRC.
self.addEventListener("push", (event) => {
  const message = parseMessage(event.data?.text() ?? "");
  if (message?.command !== "PRIVMSG" && message?.command !== "NOTICE") return;
  const { title, options } = describeMessage(message);
  event.waitUntil(self.registration.showNotification(title, options));
});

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
