import type { ByteString } from "../protocol/bytes.ts";
import type { TextKind } from "../protocol/text_kinds.ts";
import type { Channel } from "../state/channel.ts";
import type { Speech, SpeechCommand } from "../state/event.ts";
import type { User } from "../state/user.ts";

/** A text that a local user is about to show to others. */
export interface OutgoingText {
  readonly kind: TextKind;
  /** A multiline message is whole, with a line feed at each break. A TAGMSG has no text. */
  readonly text: ByteString;
  /** The name of the channel or the nick that it goes to, if there is one. */
  readonly target?: ByteString | undefined;
  readonly channel?: Channel | undefined;
  /** Of a private message, unless nobody has the nick. */
  readonly recipient?: User | undefined;
  /** Of a message. */
  readonly speech?: Speech | undefined;
}

/** A private message, an invitation or the reason of a REDACT, from a user of any server, about to reach a local user. */
export interface Contact {
  readonly sender: User;
  readonly recipient: User;
  readonly command: SpeechCommand | "INVITE" | "REDACT";
}
