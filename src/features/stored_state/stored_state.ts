import { applyConfig } from "../../commands/channels/predefined.ts";
import type { Ircd } from "../../commands/ircd.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import type { Channel } from "../../state/channel.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { SAVED_FIELDS } from "../../store/channels.ts";
import type { Store } from "../../store/store.ts";

const LOG_KEY = foldCase(LOG_CHANNEL);

/** Puts the stored bans and `+P` channels into a snapshot that has no users yet, and keeps them. */
export async function restoreState(ircd: Ircd, store: Store): Promise<void> {
  const { live } = ircd;
  const configured = await store.channels.configured();
  for (const ban of await store.bans.list()) live.commit({ kind: "ban", by: THIS_SERVER, ban });
  for (const saved of await store.channels.list()) {
    live.commit({ kind: "openChannel", name: saved.name, saved });
  }
  keepState(live, store);
  // First withdraws what has left the configuration, then lets all of it win over what users set.
  applyConfig(ircd, configured);
  applyConfig(ircd);
}

/** From now on writes every change to a ban or a `+P` channel, whoever made it. */
function keepState(live: LiveNetwork, store: Store): void {
  const written = new Map<Folded, Channel>();

  function keep(channel: Channel): void {
    const { key } = channel;
    if (!channel.modes.includes("P")) {
      if (written.delete(key)) store.channels.remove(key);
      return;
    }
    const before = written.get(key);
    if (key === LOG_KEY || SAVED_FIELDS.every((field) => before?.[field] === channel[field])) {
      return;
    }
    written.set(key, channel);
    store.channels.save(channel);
  }

  live.network().channels.forEach(keep);
  live.subscribe((change) => {
    if (change.kind === "banned") store.bans.save(change.ban);
    else if (change.kind === "unbanned") store.bans.remove(change.ban);
    else if ("channel" in change && change.channel) keep(change.channel);
  });
}
