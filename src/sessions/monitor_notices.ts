import type { ByteString } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import { addressed, type Numeric } from "../protocol/numerics/numeric.ts";
import * as replies from "../protocol/numerics/replies.ts";
import type { Subscriber } from "../state/live_network.ts";
import { shownMask } from "../state/user.ts";
import type { SessionHost } from "./session_host.ts";

/** Tells those who monitor a nick when someone takes it or gives it up. */
export function monitorNotices(host: SessionHost): Subscriber {
  const { monitors } = host.delivery;
  const tell = (nick: ByteString, numeric: Numeric): void => {
    for (const client of monitors.watchersOf(nick)) {
      const watcher = host.live.network().users.get(client.userId!);
      if (watcher) client.send(addressed(host.config.global.name, watcher.nick, numeric));
    }
  };
  return (change) => {
    if (change.kind === "introduced") {
      tell(change.user.nick, replies.monitorOnline(shownMask(change.user)));
    } else if (change.kind === "quit") {
      tell(change.user.nick, replies.monitorOffline(change.user.nick));
    } else if (change.kind === "renamed" && !sameName(change.before.nick, change.user.nick)) {
      tell(change.before.nick, replies.monitorOffline(change.before.nick));
      tell(change.user.nick, replies.monitorOnline(shownMask(change.user)));
    }
  };
}
