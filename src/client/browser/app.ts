import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { Chat } from "../chat/chat.ts";
import { Kept } from "../chat/device.ts";

/** The folder of the page. Two servers may share a host, so it is part of each storage key. */
export const HOME = new URL(".", location.href);

function kept<T extends object>(storage: () => Storage, name: string, empty: T): Kept<T> {
  return new Kept(storage, `${HOME.pathname}${name}`, empty);
}

function deviceLabel(): string {
  const find = (names: string[]) => names.find((name) => navigator.userAgent.includes(name));
  const browser = find(["Firefox", "Edg", "Chrome", "Safari"])?.replace("Edg", "Edge");
  const system = find(["Android", "iPhone", "iPad", "Windows", "Mac", "Linux"]);
  return `${browser ?? "A browser"}${system ? ` on ${system}` : ""}`;
}

/** The page's one chat. */
export const chat = new Chat(HOME.href.replace(/^http/, "ws"), {
  label: deviceLabel(),
  saved: kept(() => localStorage, "session", {}),
  unsent: kept(() => sessionStorage, "unsent", { outbox: [] }),
});

/** The state that the views draw. It follows that of `chat`, at most once in a frame. */
export const state = signal(chat.state);

const FRAME_MS = 16;
let drawing: ReturnType<typeof setTimeout> | undefined;

chat.subscribe(({ kind }) => {
  // What the user did shows at once. Lines may come by the thousand, and are drawn together.
  if (kind !== "line") state.value = chat.state;
  else {
    drawing ??= setTimeout(() => {
      drawing = undefined;
      state.value = chat.state;
    }, FRAME_MS);
  }
});

/** The reader's choices for this browser. */
interface Preferences {
  readonly theme: "system" | "light" | "dark";
  readonly showsMovements: boolean;
  readonly showsMembers: boolean;
  readonly notifies: boolean;
  /** The page that was open last. */
  readonly fragment: string;
}

const keptPreferences = kept<Preferences>(() => localStorage, "preferences", {
  theme: "system",
  showsMovements: true,
  showsMembers: true,
  notifies: false,
  fragment: "",
});

/** The preferences, for drawing. */
export const preferences = signal(keptPreferences.value);

/** Changes some preferences, and keeps them. */
export function prefer(fields: Partial<Preferences>): void {
  keptPreferences.update(fields);
  preferences.value = keptPreferences.value;
}

/** The fragment of the address, which says what the page shows. */
export const fragment = signal(location.hash);

/** Whether someone has entered. Until then the page shows the welcome. */
export const hasEntered = signal(false);

/** Whether the reader is looking at the page. */
export const isWatching = signal(document.hasFocus());

/** The panel that is slid in on a narrow screen. */
export const drawer = signal<"conversations" | "members" | undefined>(undefined);

/** The open dialog. */
export const dialog = signal<ComponentChildren>(undefined);

/** A short message that shows for a few seconds. */
export const toast = signal("");

const TOAST_MS = 6000;
let toastTimer: ReturnType<typeof setTimeout> | undefined;

/** Shows a short message. */
export function tell(text: string): void {
  toast.value = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.value = "", TOAST_MS);
}

/** Shows how some work went: the reason of its failure, or the text that it gives. */
export function report(work: Promise<unknown>): void {
  work.then((text) => typeof text === "string" && tell(text), (error) => tell(error.message));
}

/** Shows another page, and puts away what covers it. */
export function go(to: string): void {
  location.hash = to;
  fragment.value = location.hash;
  drawer.value = dialog.value = undefined;
}
