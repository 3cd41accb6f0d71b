import type { Pam } from "../host/pam.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { SessionHost } from "../sessions/session_host.ts";
import type { Accounts } from "../store/accounts.ts";
import type { AccountLimits } from "./accounts/address_limit.ts";
import type { SaslRelay } from "./accounts/sasl/relay.ts";
import type { NameLists } from "./channels/name_lists.ts";
import type { Command } from "./command.ts";
import type { Features } from "./feature.ts";
import type { LinkControl } from "./linking/link_control.ts";

export type StopOutcome = "exit" | "restart";

/** The running daemon, as commands see it. */
export interface Ircd extends SessionHost {
  readonly commands: ReadonlyMap<ByteString, Command>;
  readonly features: Features;
  readonly nameLists: NameLists;
  /** The built-in accounts, whether or not they are on. Undefined without a `Database`. */
  readonly accounts: Accounts | undefined;
  readonly accountLimits: AccountLimits;
  readonly saslRelay: SaslRelay;
  readonly pam: Pam | undefined;
  /** Undefined until a `[Server]` or a CONNECT needs them. */
  readonly links: LinkControl | undefined;
  readonly started: number;
  readonly debug: boolean;
  /** Gives the reason where it fails, in which case nothing has changed. */
  reload(onWarning?: (message: Text) => void): Promise<Text | undefined>;
  /** Rejects if the configuration names another database by now, and that can't be opened. */
  tryNewDatabase(): Promise<void>;
  openLinks(): Promise<LinkControl>;
  stop(outcome: StopOutcome): void;
  /** Logs an exception that a guard has caught. */
  reportFault(error: unknown): void;
}
