import type { Config } from "../config/config.ts";
import type { ClientDelivery } from "../delivery/client_delivery.ts";
import type { Log } from "../log/log.ts";
import type { Clock } from "../state/clock.ts";
import type { LiveNetwork } from "../state/live_network.ts";
import type { Sessions } from "./sessions.ts";
import type { Usage } from "./usage.ts";

/** What sessions need of the daemon around them. */
export interface SessionHost {
  /** Replaced as a whole by a reload. */
  readonly config: Config;
  readonly log: Log;
  readonly clock: Clock;
  readonly live: LiveNetwork;
  readonly delivery: ClientDelivery;
  readonly sessions: Sessions;
  readonly usage: Usage;
}
