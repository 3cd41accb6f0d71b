import type { Stamp } from "../../protocol/stamp.ts";
import { changed, type Outcome } from "../change.ts";
import type { EventOf } from "../event.ts";
import { findActor, type Network } from "../network.ts";
import { banKey } from "../server_ban.ts";

export function ban(network: Network, event: EventOf<"ban">, stamp: Stamp): Outcome | undefined {
  const by = findActor(network, event.by);
  const bans = network.bans.set(banKey(event.ban.scope, event.ban.mask), event.ban);
  return by && changed({ ...network, bans }, { kind: "banned", stamp, by, ban: event.ban });
}

export function unban(
  network: Network,
  event: EventOf<"unban">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const key = banKey(event.scope, event.mask);
  const lifted = network.bans.get(key);
  if (!by || !lifted) return;
  const next = { ...network, bans: network.bans.delete(key) };
  return changed(next, { kind: "unbanned", stamp, by, ban: lifted });
}
