import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";

/**
 * What another server or a command did to a shared store. Notices pass through the database, so
 * they also cross a netsplit or an ngIRCd hub. Whoever made the change gets none.
 */
export type Notice =
  | { readonly kind: "password_changed" | "account_removed"; readonly account: ByteString }
  /** The account has been suspended, or one of its device tokens revoked. */
  | { readonly kind: "access_withdrawn"; readonly account: ByteString }
  | { readonly kind: "settings_changed" | "push_subscribed"; readonly account: ByteString }
  | { readonly kind: "account_created"; readonly account: ByteString; readonly folded: ByteString }
  | {
    /** `time` is what was asked for: the stored marker is that, or later. */
    readonly kind: "marker";
    readonly account: ByteString;
    readonly target: ByteString;
    readonly time: number;
  }
  /** A channel has been registered or dropped, or its founder, ranks or settings have changed. */
  | { readonly kind: "registration"; readonly channel: Folded }
  /** From `Store.announce`. */
  | { readonly kind: "announcement"; readonly words: readonly ByteString[] }
  /** Anything may have changed: the connection was broken, or a command wrote to the SQLite file. */
  | { readonly kind: "gap" };
