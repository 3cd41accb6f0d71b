import type { ByteString } from "../protocol/bytes.ts";
import type { Message } from "../protocol/message.ts";
import type { Change } from "../state/change.ts";
import type { Network } from "../state/network.ts";

/** What holds for all links when a change is sent. */
export interface Circumstances {
  readonly network: Network;
  readonly now: number;
  /** Whether the change started on this server. Only then are ENCAP lines added for it. */
  readonly here: boolean;
}

/** A codec at work on one link: it turns the peer's lines into events, and changes into lines. */
export interface Translator {
  /** Runs one line. Throws only a `LinkError`, so a bad line costs that link at most. */
  decode(line: ByteString): void;
  /** The lines that tell the peer of a change. Empty where it needn't know. */
  render(change: Change, circumstances: Circumstances): Message[];
  /** All that a new peer must know, line by line from one snapshot. */
  burst(network: Network, now: number): Iterable<Message>;
  /** The line that asks a silent peer for a sign of life. */
  ping(network: Network): Message;
  /** Ends what has had its time. It is called every second. */
  expire?(now: number): void;
}
