import { isServiceName } from "../../protocol/service_names.ts";
import type { Outgoing } from "../state/model.ts";

/** A conversation to open again at the next start. */
export interface SavedConversation {
  readonly name: string;
  readonly readUpTo: number;
  /** The channel's key. */
  readonly key?: string | undefined;
  /** Whether the server was keeping the user in this channel, connected or not. */
  readonly isKeptByServer?: boolean | undefined;
}

/** What the browser keeps between visits. A password is never part of it. */
export interface Saved {
  /** The account's name, or a guest's nick. */
  readonly nick?: string | undefined;
  readonly isGuest?: boolean;
  readonly token?: { readonly id: string; readonly secret: string } | undefined;
  readonly conversations?: readonly SavedConversation[];
  /** A private talk with nothing newer or unread is not opened unasked. */
  readonly talksSeenUpTo?: number;
  /** A guest's, which the server forgets with the connection. */
  readonly displayName?: string | undefined;
}

/** The part of the Web Storage API that is used. */
type WebStorage = Pick<Storage, "getItem" | "setItem">;

/** A value that is kept as JSON. Where storage is full or forbidden, it lasts as long as the page. */
export class Kept<T extends object> {
  #value: T;

  constructor(private readonly storage: () => WebStorage, private readonly key: string, empty: T) {
    try {
      this.#value = { ...empty, ...JSON.parse(storage().getItem(key) ?? "{}") };
    } catch {
      this.#value = empty;
    }
  }

  get value(): T {
    return this.#value;
  }

  set value(value: T) {
    const text = JSON.stringify(value);
    if (text === JSON.stringify(this.#value)) return;
    this.#value = value;
    try {
      this.storage().setItem(this.key, text);
    } catch { /* The copy in memory will do. */ }
  }

  update(fields: Partial<T>): void {
    this.value = { ...this.#value, ...fields };
  }
}

/** What this browser is to the server, and what it keeps. */
export interface Device {
  /** How the account's list of devices names it. */
  readonly label: string;
  readonly saved: Kept<Saved>;
  /** Kept for one tab only, so that two tabs never send the same message. */
  readonly unsent: Kept<{ outbox: readonly Outgoing[] }>;
}

/** Whether a message may be written to the browser's storage. Those to services hold passwords. */
export function mayBeKept({ target }: Outgoing): boolean {
  return !isServiceName(target);
}
