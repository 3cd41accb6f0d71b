/** The service worker, which runs in the browser while the page is closed. */
export {};
declare const self: ServiceWorkerGlobalScope;

// A new version takes over at once: it keeps no files that an open page could miss.
self.addEventListener("install", (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
