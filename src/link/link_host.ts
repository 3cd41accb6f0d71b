import type { Config } from "../config/config.ts";
import type { Log } from "../log/log.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Message } from "../protocol/message.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Contact } from "../rules/outgoing_text.ts";
import type { Clock } from "../state/clock.ts";
import type { LiveNetwork } from "../state/live_network.ts";
import type { User } from "../state/user.ts";

/** What links need of the daemon around them. */
export interface LinkHost {
  /** Replaced as a whole by a reload. */
  readonly config: Config;
  readonly log: Log;
  readonly live: LiveNetwork;
  readonly clock: Clock;
  /** Whether links are dialled only when an operator says so. */
  readonly passive: boolean;
  isupport(): readonly Numeric[];
  /** Runs a remote user's query. False if the command is no query. */
  answer(user: User, message: Message): boolean;
  /** Does some work once a remote user's earlier queries have been answered. */
  afterAnswers(user: User, work: () => void): void;
  /** Writes a line to a local user. */
  tell(user: User, message: Message): void;
  /** The replies by which a feature keeps a remote user from a local one. */
  refuseContact(contact: Contact): readonly Numeric[] | undefined;
  countUse(command: ByteString, bytes: number): void;
  reportFault(error: unknown): void;
}
