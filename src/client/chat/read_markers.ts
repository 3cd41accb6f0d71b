import { formatTime } from "../../protocol/stamp.ts";
import { Disconnected } from "../connection/connection.ts";
import type { Session } from "../connection/session.ts";
import type { Conversation } from "../state/model.ts";

/** Markers go out at most this often, as the server slows a client that sends much. */
const PAUSE_MS = 1000;

/** Tells the server how far the user has read, so that their other devices agree. */
export class ReadMarkers {
  #unsent = new Map<string, number>();
  #pause: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly session: Session) {}

  /** Marks all that a conversation holds as read. */
  markRead({ name, entries, readUpTo }: Conversation): void {
    const time = entries.findLast(({ kind }) => kind !== "info")?.time ?? 0;
    if (time <= readUpTo) return;
    this.session.dispatch({ kind: "read", name, time });
    this.#unsent.set(name, time);
    this.send();
  }

  /** Sends the markers that wait. One that the connection loses goes back into line. */
  send(): void {
    const { session } = this;
    const unsent = this.#unsent;
    const canSend = session.state.isOnline && session.state.offered.has("draft/read-marker");
    if (!canSend || !unsent.size || this.#pause !== undefined) return;
    for (const [name, time] of unsent) {
      unsent.delete(name);
      session.request("MARKREAD", name, `timestamp=${formatTime(time)}`).catch((error) => {
        if (error instanceof Disconnected && !unsent.has(name)) unsent.set(name, time);
      });
    }
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.send();
    }, PAUSE_MS);
  }

  /** Drops what waits, for when its user leaves. */
  clear(): void {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.#unsent = new Map();
  }
}
