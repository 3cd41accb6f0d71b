import type { Connection } from "../net/lines/connection.ts";
import { formatMessage } from "../protocol/format_message.ts";
import type { Message } from "../protocol/message.ts";

/** Straight to the queue: before there is a link, or ahead of what waits behind its burst. */
export function writeLine({ queue }: Connection, message: Message): void {
  queue.pushLine(formatMessage(message));
}
