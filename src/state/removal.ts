import type { ByteString } from "../protocol/bytes.ts";
import { DAY_MS } from "../protocol/duration.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Setting } from "./setting.ts";
import { timeOf, type Version } from "./version.ts";

/** How much is remembered of removals. The oldest markers give way. */
export const MARKERS = {
  lifetimeMs: 30 * DAY_MS,
  /** Of the list entries and other settings of one channel. */
  perChannel: 200,
  /** Of each kind of `Removal`. */
  perKind: 2000,
} as const;

/** What can be removed outside a living channel. */
export const REMOVAL_KINDS = ["gline", "channel", "message"] as const;

/** The marker of a removal, kept so that a server that was split off learns of it at the rejoin. */
export interface Removal {
  readonly kind: typeof REMOVAL_KINDS[number];
  /** The G-line's mask, the channel's incarnation, or the message's id. */
  readonly subject: ByteString;
  /**
   * Of a channel that has ended: its name, and the mode whose loss let it end. Of a message: its
   * target, the lowest rank that saw it, and the nick of whoever redacted it; `*` for none.
   */
  readonly details: readonly ByteString[];
  readonly version: Version;
}

/** What tells a marker from the others of its kind. */
export function removalKey({ kind, subject }: Pick<Removal, "kind" | "subject">): ByteString {
  return kind === "gline" ? foldCase(subject) : subject;
}

/** Whether a marker, of a removal or of a channel's setting, has been kept long enough. */
export function isOutdated({ version }: { readonly version: Version }, now: number): boolean {
  return timeOf(version) < now - MARKERS.lifetimeMs;
}

/** What the marker of an ended channel stands for: the removal of the setting that had kept it. */
export function keeperRemoval({ details: [, name = ""], version }: Removal): Setting {
  return { name, add: false, value: "", setter: "", time: 0, version };
}
