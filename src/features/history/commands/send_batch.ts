import type { Result } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { sendPaced } from "../../../commands/pace.ts";
import { Batch } from "../../../delivery/batch.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import type { Message } from "../../../protocol/message.ts";

type Head = readonly [type: ByteString, ...params: ByteString[]];

/** Sends lines at the reader's pace, as a batch where the client knows batches. */
export function sendBatch(context: Context, head: Head, lines: Iterable<Message>): Result {
  const { config, session, send } = context;
  const all = session.has("batch") ? batched(new Batch(config.global.name), head, lines) : lines;
  return sendPaced(context, all[Symbol.iterator](), send);
}

function* batched(batch: Batch, head: Head, lines: Iterable<Message>): Generator<Message> {
  yield batch.opening(...head);
  for (const line of lines) yield batch.containing(line);
  yield batch.closing();
}
