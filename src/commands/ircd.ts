import type { Config } from "../config/config.ts";
import type { ClientDelivery } from "../delivery/client_delivery.ts";
import type { ChatHistory } from "../features/history/history_feature.ts";
import type { Pam } from "../host/pam.ts";
import type { Log } from "../log/log.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Sessions } from "../sessions/sessions.ts";
import type { Usage } from "../sessions/usage.ts";
import type { LiveNetwork } from "../state/live_network.ts";
import type { Store } from "../store/store.ts";
import type { AccountLimits } from "./accounts/account_limits.ts";
import type { Command } from "./command.ts";
import type { LinkControl } from "./linking/link_control.ts";

export type StopOutcome = "exit" | "restart";

/** The running daemon, as commands and links see it. */
export interface Ircd {
  /** Replaced as a whole by a reload. */
  readonly config: Config;
  readonly log: Log;
  readonly live: LiveNetwork;
  readonly delivery: ClientDelivery;
  readonly sessions: Sessions;
  readonly commands: ReadonlyMap<ByteString, Command>;
  readonly usage: Usage;
  readonly accountLimits: AccountLimits;
  readonly pam: Pam | undefined;
  /** Undefined without a `Database`; otherwise open before the first connection. */
  readonly store: Store | undefined;
  /** Undefined while `[History]` is off. */
  readonly history: ChatHistory | undefined;
  /** Undefined until a `[Server]` or a CONNECT needs them. */
  readonly links: LinkControl | undefined;
  readonly started: number;
  readonly debug: boolean;
  /** Gives the reason where it fails, in which case nothing has changed. */
  reload(onWarning?: (message: Text) => void): Promise<Text | undefined>;
  openLinks(): Promise<LinkControl>;
  stop(outcome: StopOutcome): void;
  /** Logs an exception that a guard has caught. */
  reportFault(error: unknown): void;
}
