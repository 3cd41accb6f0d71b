// What a reader asks of the stored history, and what it gets.

import type { ByteString } from "../protocol/bytes.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Conversation } from "./conversation.ts";
import type { StoredEntry } from "./history_entry.ts";
import type { AccountInChannel } from "./stay_query.ts";

/** What a reader may see. The store does not know who is a member: the caller checks that. */
export interface View {
  /** Compared with each entry's `leastRank`. */
  readonly rank: number;
  /** When the reader gained each rank, from 1 on. Earlier entries for that rank are hidden. */
  readonly rankTimes?: readonly Stamp[];
  /** Entries from before this stamp are hidden. */
  readonly since?: Stamp | undefined;
  /** The reader's JOIN. Earlier entries are hidden, unless they lie in one of the `stays`. */
  readonly joined?: Stamp | undefined;
  /**
   * The account whose earlier stays in the channel count too. What was said to the whole channel
   * during one is shown, whichever incarnation it was said in.
   */
  readonly stays?: AccountInChannel | undefined;
  readonly events: boolean;
}

/** The place in a conversation from which a range is counted. */
export type Anchor = { readonly time: number } | { readonly msgid: ByteString };

/** CHATHISTORY's subcommands. Only `around` includes its anchor. */
export type Range =
  | { readonly kind: "latest"; readonly after?: Anchor }
  | { readonly kind: "before" | "after" | "around"; readonly anchor: Anchor }
  | { readonly kind: "between"; readonly from: Anchor; readonly to: Anchor };

/** What a client asks of the conversations that one name stands for. */
export interface PageRequest {
  readonly conversations: readonly Conversation[];
  readonly view: View;
  readonly range: Range;
  readonly limit: number;
  /** Entries that it refuses don't count toward the limit: a short page would look like the last. */
  readonly accepts?: (entry: StoredEntry) => boolean;
  /** Is told the steps of each query, for which the reader may be charged. */
  readonly charge?: ((steps: number) => void) | undefined;
}

/** The answer to a {@link PageRequest}. */
export interface Page {
  /** Oldest first. */
  readonly entries: StoredEntry[];
  /** Whether the range is known to hold no more than these. */
  readonly isLast: boolean;
}
