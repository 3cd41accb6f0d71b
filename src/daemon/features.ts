import type { Feature } from "../commands/feature.ts";
import { commandTable } from "../commands/table.ts";
import type { Config } from "../config/config.ts";
import { acme } from "../features/acme/mod.ts";
import { callerId } from "../features/caller_id/mod.ts";
import { channelPace } from "../features/channel_pace/mod.ts";
import { history } from "../features/history/mod.ts";
import { mail } from "../features/mail/mod.ts";
import { profiles } from "../features/metadata/mod.ts";
import { metrics } from "../features/metrics/mod.ts";
import { moderation } from "../features/moderation/mod.ts";
import { presence } from "../features/presence/mod.ts";
import { push } from "../features/push/mod.ts";
import { registry } from "../features/registry/mod.ts";
import { relay } from "../features/relay/mod.ts";
import { storedState } from "../features/stored_state/mod.ts";
import { timedEntries } from "../features/timed_entries/mod.ts";
import { uploads } from "../features/uploads/mod.ts";
import { web } from "../features/web/mod.ts";
import { startPamThreads } from "../host/pam/threads.ts";
import { loadCharsets } from "../net/charset.ts";
import { ipaddr } from "../protocol/address.ts";

/**
 * Every feature, in the order in which they start. Always-on users return to the channels that the
 * features before have restored. Metrics is last: its answer means all is up.
 */
export const FEATURES: readonly Feature[] = [
  storedState,
  channelPace,
  timedEntries,
  moderation,
  history,
  mail,
  registry,
  profiles,
  presence,
  push,
  callerId,
  relay,
  acme,
  web,
  uploads,
  metrics,
];

/** Every command of clients, by name. */
export const COMMANDS = commandTable(FEATURES);

/**
 * Loads all the code that a client or a reload may ask for later, before a chroot or a change of
 * user. Run from source, the files may be out of that user's reach, and compiling one inside a
 * chroot makes the runtime panic. The executable carries the core's modules within.
 */
export async function loadAhead({ options }: Config): Promise<void> {
  if (!Deno.build.standalone || options.chrootDir) {
    await Promise.all(FEATURES.map((feature) => feature.load()));
  }
  if (Deno.build.standalone) return;
  ipaddr();
  await Promise.all([
    loadCharsets(),
    import("node-forge"),
    // A failure matters only to a configuration that wants PAM, which then reports it.
    startPamThreads().catch(() => {}),
    import("../link/inspircd/mod.ts"),
    import("../link/links.ts"),
    import("../net/http/accept_http.ts"),
    import("../net/proxy/accept_proxy.ts"),

    import("../net/tls/connect_tls.ts"),
    import("../net/tls/revocation.ts"),
    import("../net/tls/server_tls.ts"),
    import("../net/websocket/accept_websocket.ts"),
  ]);
}
