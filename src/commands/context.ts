import type { Config } from "../config/config.ts";
import type { LabeledResponse } from "../delivery/labeled_response.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import type { Message, Tags } from "../protocol/message.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Session } from "../sessions/session.ts";
import type { Event } from "../state/event.ts";
import type { Network } from "../state/network.ts";
import type { User } from "../state/user.ts";
import type { Result } from "./command.ts";
import type { Ircd } from "./ircd.ts";

/**
 * The lines of a reply. Where finding them takes a search, it also yields the number of steps that
 * it has taken, as a `Walk` does, so that it can pause even while it finds nothing.
 */
export type Report = Iterable<Numeric | number>;

/** What a query may use. It reads the same whether the asker is here or on another server. */
export interface QueryContext {
  readonly ircd: Ircd;
  readonly config: Config;
  /** The asker when the command began. After a commit or an `await`, look them up again. */
  readonly user: User;
  readonly capabilities: CapabilitySet;
  readonly network: () => Network;
  readonly commit: (event: Event) => void;
  readonly reply: (numeric: Numeric) => void;
  /**
   * Sends a reply of any length, in slices and at the reader's pace, and charges the asker for its
   * steps. Return or await its result.
   */
  readonly stream: (report: Report) => Result;
}

export interface Context extends QueryContext {
  readonly session: Session;
  readonly tags: Tags | undefined;
  /** Where the command has a label. `reply`, `send` and `commit` add to it by themselves. */
  readonly response: LabeledResponse | undefined;
  /** Answers with what is no numeric: one line, or the lines of one batch. */
  readonly send: (...item: Message[]) => void;
}

export interface EarlyContext extends Omit<Context, "user"> {
  /** Undefined before registration. */
  readonly user: User | undefined;
}
