import type { Context } from "../../commands/context.ts";
import type { Ircd } from "../../commands/ircd.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Store } from "../../store/store.ts";
import { Access } from "./access.ts";
import { chathistory } from "./chathistory.ts";
import { Parties } from "./parties.ts";
import { Promotions } from "./promotions.ts";
import { ReadMarkers } from "./read_markers.ts";
import { Recorder } from "./recorder.ts";
import { redact } from "./redact.ts";
import { SharedStore } from "./shared_store.ts";

type Handler = (context: Context, params: readonly ByteString[]) => Promise<void>;

/** History, read markers and redaction in a running daemon. Made when they are first turned on. */
export class ChatHistory {
  readonly markers: ReadMarkers;
  readonly run: Readonly<Record<"CHATHISTORY" | "MARKREAD" | "REDACT", Handler>>;
  readonly #shared: SharedStore | undefined;

  constructor(ircd: Ircd, store: Store) {
    const { live } = ircd;
    const shared = this.#shared = store.identity ? new SharedStore(store, live) : undefined;
    const parties = new Parties(store.accounts, () => ircd.config, live.network, shared?.sharers);
    const recorder = new Recorder(store.history, live.network, parties, shared?.sharers);
    const markers = this.markers = new ReadMarkers(ircd, store);
    const promotions = new Promotions(live);
    const access = new Access(store.history, parties, promotions);
    this.run = {
      CHATHISTORY: (context, params) => chathistory(access, context, params),
      MARKREAD: (context, params) => markers.markread(context, params),
      REDACT: (context, params) => redact(access, context, params),
    };
    live.subscribe((change, origin) => {
      if (ircd.config.history.enabled) recorder.follow(change, origin);
      if (change.kind === "saidToChannel" || change.kind === "saidToUser") return;
      promotions.follow(change);
      parties.follow(change);
      markers.follow(change);
      shared?.follow(change);
    });
    store.subscribe((notice) => {
      if (notice.kind === "marker") void markers.hear(notice.account, notice.target, notice.time);
    });
  }

  close(): void {
    this.#shared?.close();
  }
}
