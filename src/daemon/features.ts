import { loadCharsets } from "../net/charset.ts";
import { ipaddr } from "../protocol/address.ts";

/**
 * Loads all that a client or a reload may ask for later. Run from source, the files may be out of
 * another user's reach, and compiling one inside a chroot makes the runtime panic. The executable
 * carries them within.
 */
export async function loadAhead(): Promise<void> {
  if (Deno.build.standalone) return;
  ipaddr();
  await Promise.all([
    loadCharsets(),
    import("node-forge"),
    import("../features/history/history_feature.ts"),
    import("../host/libpam.ts"),
    import("../link/links.ts"),
    import("../net/proxy/accept_proxy.ts"),
    import("../net/tls/accept_tls.ts"),
    import("../net/tls/connect_tls.ts"),
    import("../net/tls/revocation.ts"),
    import("../net/tls/server_tls.ts"),
    import("../net/websocket/accept_websocket.ts"),
    import("../features/metrics/metrics_site.ts"),
  ]);
}
