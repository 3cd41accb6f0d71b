import { formatTags } from "../../protocol/tags.ts";
import { ignoreExpected } from "../connection/connection.ts";
import { WEBPUSH } from "../connection/handshake.ts";
import { findConversation } from "../state/conversations.ts";
import { asOneLine, entryOf } from "../state/entries.ts";
import type { Line } from "../state/line.ts";
import type { ChatState } from "../state/model.ts";
import { firstOffered, isForMe, personOf } from "../state/queries.ts";
import { conversationOf } from "../state/speech.ts";
import { describeMessage } from "../text/notification.ts";
import { nameIn } from "../text/route.ts";
import { chat, fragment, go, isWatching, prefer, preferences } from "./app.ts";

/** Browsers refuse a service worker without a certificate that they trust; the page works without. */
const worker = navigator.serviceWorker?.register("service_worker.js")
  .then(() => navigator.serviceWorker.ready, () => undefined);

/** Whether this browser can show notifications for this page at all. */
export const canNotify = "Notification" in globalThis && isSecureContext;

/** Whether the server can reach this account while the page is closed. */
export function canPush(state: ChatState): boolean {
  return !!firstOffered(state, WEBPUSH) && state.isupport.has("VAPID") && !!state.account &&
    "PushManager" in globalThis;
}

/** Whether the user wants notifications, and the browser lets them through. */
export function notifies(): boolean {
  return canNotify && preferences.value.notifies && Notification.permission === "granted";
}

/** Notifies of private messages and mentions, and renews the push subscription at each welcome. */
export function watchForNotifications(): void {
  chat.subscribe((input) => {
    // A phone shows no notification without a service worker.
    if (input.kind === "line" && notifies()) notify(asOneLine(input.line)).catch(() => {});
    // The browser may have no push service, which leaves the notifications of the open page.
    if (input.kind === "online" && notifies()) subscribe().catch(() => {});
  });
  navigator.serviceWorker?.addEventListener("message", ({ data }) => go(data));
  document.addEventListener("visibilitychange", followVisibility);
}

let hasPush = false;
let isAwayWhileHidden = false;

/**
 * The server pushes only while no device is active, and a phone freezes a hidden page long before
 * its connection ends. So a hidden page says that it is away, unless the user has said so already.
 */
function followVisibility(): void {
  const { state } = chat;
  const isToBeAway = document.hidden && hasPush && !personOf(state, state.nick).isAway;
  if (!isToBeAway && (document.hidden || !isAwayWhileHidden)) return;
  isAwayWhileHidden = isToBeAway;
  chat.request("AWAY", ...isToBeAway ? ["*"] : []).catch(ignoreExpected);
}

async function notify(line: Line): Promise<void> {
  if (line.command !== "PRIVMSG") return;
  const { state } = chat;
  const conversation = findConversation(state, conversationOf(state, line));
  const entry = entryOf(state, line);
  if (!conversation || !entry || !isForMe(conversation, entry)) return;
  const inView = findConversation(state, nameIn(fragment.value) ?? "");
  if (isWatching.value && inView === conversation) return;
  const { title, options } = describeMessage(line, personOf(state, entry.nick).displayName);
  const registration = await worker;
  if (registration) await registration.showNotification(title, options);
  else {
    new Notification(title, options).onclick = () => {
      focus();
      go(options.data);
    };
  }
}

/** Takes back the notifications of a page that has been read. */
export async function dismissNotifications(page: string): Promise<void> {
  if (!notifies()) return;
  const shown = await (await worker)?.getNotifications() ?? [];
  for (const notification of shown) if (notification.data === page) notification.close();
}

/** Asks for the permission, and subscribes to push where that is possible. */
export async function turnNotificationsOn(): Promise<void> {
  if (await Notification.requestPermission() !== "granted") {
    throw new Error("The browser blocks notifications from this site");
  }
  prefer({ notifies: true });
  await subscribe().catch((cause) => {
    throw new Error(`Notifications work only while this page is open: ${cause.message}`, { cause });
  });
}

/** Ends notifications, and the push subscription with them. */
export async function turnNotificationsOff(): Promise<void> {
  const wasOn = notifies();
  hasPush = false;
  prefer({ notifies: false });
  const subscription = wasOn && await (await worker)?.pushManager?.getSubscription();
  if (!subscription) return;
  await chat.request("WEBPUSH", "UNREGISTER", subscription.endpoint).catch(ignoreExpected);
  await subscription.unsubscribe();
}

async function subscribe(): Promise<void> {
  const pushManager = (await worker)?.pushManager;
  if (!pushManager || !canPush(chat.state)) return;
  const options = { userVisibleOnly: true, applicationServerKey: chat.state.isupport.get("VAPID") };
  const subscription = await pushManager.subscribe(options).catch(async (error) => {
    // A subscription for a former key of the server stands in the way.
    if (!await (await pushManager.getSubscription())?.unsubscribe()) throw error;
    return await pushManager.subscribe(options);
  });
  const keys = formatTags(new Map(Object.entries(subscription.toJSON().keys ?? {})));
  await chat.request("WEBPUSH", "REGISTER", subscription.endpoint, keys);
  hasPush = true;
  followVisibility();
}
