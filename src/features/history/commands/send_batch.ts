import type { Result } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { sendPaced } from "../../../commands/pace.ts";
import { Batch } from "../../../delivery/batch.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { type Message, withTag } from "../../../protocol/message.ts";

type Head = readonly [type: ByteString, ...params: ByteString[]];

/** On a batch's opening line, it tells the client that a further request would find nothing. */
const END_TAG = "draft/chathistory-end";

/** Sends lines at the reader's pace, as a batch where the client knows batches. */
export function sendBatch(
  context: Context,
  head: Head,
  lines: Iterable<Message>,
  isLast: boolean,
): Result {
  const { config, session, send } = context;
  if (!session.has("batch")) return sendPaced(context, lines[Symbol.iterator](), send);
  const batch = new Batch(config.global.name);
  const opening = batch.opening(...head);
  const marksEnd = isLast && session.has("draft/chathistory");
  const all = batched(batch, marksEnd ? withTag(opening, END_TAG, "") : opening, lines);
  return sendPaced(context, all, send);
}

function* batched(batch: Batch, opening: Message, lines: Iterable<Message>): Generator<Message> {
  yield opening;
  for (const line of lines) yield batch.containing(line);
  yield batch.closing();
}
