import { Arena, type Span } from "../net/lines/arena.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import { formatMessage } from "../protocol/format_message.ts";
import { type Announcement, reduce, SHAPING_CAPABILITIES } from "./announcement.ts";

/** One arena for each shape, so that the lines of one client still lie side by side. */
const arenas = new Map<CapabilitySet, Arena>();

/** An announcement on its way to many clients, encoded once for each set of capabilities. */
export class Broadcast {
  readonly announcement: Announcement;
  #latestShape = -1;
  #latest: Span | undefined;
  #earlier: Map<CapabilitySet, Span> | undefined;

  constructor(announcement: Announcement) {
    this.announcement = announcement;
  }

  spanFor(capabilities: CapabilitySet): Span {
    const shape = capabilities & SHAPING_CAPABILITIES;
    return shape === this.#latestShape ? this.#latest! : this.#switchTo(shape);
  }

  #switchTo(shape: CapabilitySet): Span {
    if (this.#latest) (this.#earlier ??= new Map()).set(this.#latestShape, this.#latest);
    this.#latestShape = shape;
    return this.#latest = this.#earlier?.get(shape) ?? this.#encode(shape);
  }

  #encode(shape: CapabilitySet): Span {
    let arena = arenas.get(shape);
    if (!arena) arenas.set(shape, arena = new Arena());
    return arena.encode(reduce(this.announcement, shape).map(formatMessage));
  }
}
