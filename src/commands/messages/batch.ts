import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Message } from "../../protocol/message.ts";
import { MULTILINE_BATCH } from "../../protocol/multiline.ts";
import { invalidBatch, OpenBatch } from "../../sessions/open_batch.ts";
import { command, type Result } from "../command.ts";
import type { Context, EarlyContext } from "../context.ts";
import { localContext } from "../local_context.ts";
import { fail } from "../standard_replies.ts";
import { relayedTags, speak } from "./speak.ts";

export const batch = command({
  name: "BATCH",
  params: { min: 1, max: Infinity },
  help: "BATCH +<reference> draft/multiline <target> | -<reference>\n" +
    "Begin or end a message of several lines. Send the lines in between, all as PRIVMSG or all as\n" +
    "NOTICE, with the tag batch=<reference>. Needs the capabilities batch and draft/multiline.",
  run(context, [signed, type = "", ...targets]) {
    const reference = signed.slice(1);
    if (signed[0] === "-") return close(context, reference);
    const { session, response } = context;
    if (session.batch) refuse(context, session.batch, invalidBatch("The batch was never closed"));
    const [target = ""] = targets;
    session.batch = new OpenBatch(reference, target, relayedTags(context), response?.postpone());
    const failure = refuseOpening(context, signed, type, targets);
    if (failure) refuse(context, session.batch, failure);
  },
});

/**
 * Takes a line with a `batch` tag. The throttle counts the lines when the batch ends, so that the
 * message is delivered at once and slows what follows it.
 */
export function addToBatch(context: EarlyContext, message: Message): void {
  const { batch } = context.session;
  if (!batch) return fail(context, "BATCH", invalidBatch("No batch is open"));
  if (batch.refused) return;
  const failure = batch.add(message);
  if (failure) refuse(context, batch, failure);
  else context.session.throttle.deferLine();
}

/** Gives up the open batch, if any, for a line that could not be read: no part is sent alone. */
export function spoilBatch(context: EarlyContext): void {
  const { batch } = context.session;
  if (batch) refuse(context, batch, invalidBatch("One of its lines was refused"));
}

function refuseOpening(
  { session }: Context,
  signed: ByteString,
  type: ByteString,
  targets: ByteString[],
): Failure | undefined {
  const reference = signed.replace(/^\+/, "");
  if (!/^\+[A-Za-z0-9_-]+$/.test(signed)) {
    return new Failure(
      "INVALID_REFTAG",
      "A reference is + and then letters, digits or hyphens",
      reference,
    );
  }
  if (type !== MULTILINE_BATCH || !session.has("draft/multiline") || !session.has("batch")) {
    return new Failure(
      "UNKNOWN_TYPE",
      "This type of batch has not been negotiated",
      reference,
      type,
    );
  }
  const single = targets.length === 1 && /^[^,]+$/.test(targets[0]!);
  return single ? undefined : invalidBatch("A batch has one target");
}

function close(context: Context, reference: ByteString): Result {
  const { session } = context;
  const { batch } = session;
  if (!batch) return fail(context, "BATCH", invalidBatch("No batch is open"));
  session.batch = undefined;
  session.throttle.countDeferredLines();
  if (batch.refused) return;
  const { speech } = batch;
  if (reference !== batch.reference) refuse(context, batch, invalidBatch("Another batch is open"));
  else if (!speech) refuse(context, batch, invalidBatch("The message is blank"));
  else {
    const { user } = context;
    return answer(context, batch, (it) => speak({ ...it, user }, batch.target, speech));
  }
}

function refuse(context: EarlyContext, batch: OpenBatch, failure: Failure): void {
  if (batch.refused) return;
  batch.refused = true;
  context.session.throttle.countDeferredLines();
  answer(context, batch, (opening) => fail(opening, "BATCH", failure));
}

/** What comes of a batch answers its opening line, and carries that line's label. */
function answer(
  { ircd, session }: EarlyContext,
  { response }: OpenBatch,
  run: (opening: EarlyContext) => Result,
): Result {
  const pending = run(localContext(ircd, session, undefined, response));
  if (pending) return pending.then(() => response?.finish());
  response?.finish();
}
