import { Arena, type Span } from "../net/lines/arena.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import { formatAsUtf8, formatMessage } from "../protocol/format_message.ts";
import { type Announcement, reduce, SHAPING_CAPABILITIES } from "./announcement.ts";

/**
 * The capabilities that decide how a client's lines look. Clients of one shape get the same bytes.
 * There is one object for each shape, so fan-out compares references and never a capability set.
 */
export interface Shape {
  readonly capabilities: CapabilitySet;
  /** Makes a line of each message that such a client is sent. */
  readonly format: typeof formatMessage;
  /** Each shape has its own, so that the lines of one client lie side by side. */
  readonly arena: Arena;
}

const anyShapes = new Map<CapabilitySet, Shape>();
const utf8Shapes = new Map<CapabilitySet, Shape>();

/** The shape of a client with these capabilities. */
export function shapeOf(all: CapabilitySet, utf8Only = false): Shape {
  const [shapes, format] = utf8Only ? [utf8Shapes, formatAsUtf8] : [anyShapes, formatMessage];
  const capabilities = all & SHAPING_CAPABILITIES;
  let shape = shapes.get(capabilities);
  if (!shape) shapes.set(capabilities, shape = { capabilities, format, arena: new Arena() });
  return shape;
}

/** An announcement on its way to many clients, encoded once for each shape. */
export class Broadcast {
  readonly announcement: Announcement;
  #latestShape: Shape | undefined;
  #latest: Span | undefined;
  #earlier: Map<Shape, Span> | undefined;

  constructor(announcement: Announcement) {
    this.announcement = announcement;
  }

  spanFor(shape: Shape): Span {
    return shape === this.#latestShape ? this.#latest! : this.#switchTo(shape);
  }

  #switchTo(shape: Shape): Span {
    if (this.#latestShape) (this.#earlier ??= new Map()).set(this.#latestShape, this.#latest);
    this.#latestShape = shape;
    return this.#latest = this.#earlier?.get(shape) ?? this.#encode(shape);
  }

  #encode({ arena, capabilities, format }: Shape): Span {
    return arena.encode(reduce(this.announcement, capabilities).map(format));
  }
}
