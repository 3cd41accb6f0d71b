import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { wrapLines } from "../../protocol/multiline.ts";
import { hasChannelPrefix, isValidNick } from "../../protocol/names.ts";
import { invalidBatch } from "../../sessions/open_batch.ts";
import type { Speech } from "../../state/event.ts";
import { shownMask } from "../../state/user.ts";
import type { Context } from "../context.ts";

/** The brackets, the space and the rank's prefix with which a STATUSMSG reaches an ngIRCd. */
const STATUS_HEADING_BYTES = 4;
/** The longest character of UTF-8. */
const LEAST_ROOM = 4;

/**
 * Wraps the lines of a multiline message so that each still fits once the sender's mask is put
 * before it. Otherwise text would be cut out of the middle of the message.
 */
export function fitLines(
  { config, user }: Pick<Context, "config" | "user">,
  target: ByteString,
  speech: Speech,
): Speech | Failure {
  const { command, lines } = speech;
  if (!lines) return speech;
  // A target such as `@#channel` or `user%host` may be replaced by a nick on its way, which needs room.
  const isPlain = isValidNick(target) ||
    (hasChannelPrefix(target) && !hasChannelPrefix(target.slice(1, 2)));
  const reserve = isPlain ? 0 : config.limits.maxNickLength + STATUS_HEADING_BYTES;
  const room = roomIn({ source: shownMask(user), command, params: [target, ""] }) - reserve;
  if (room < LEAST_ROOM) return invalidBatch("The target is too long");
  const wrapped = wrapLines(lines, room);
  if (wrapped.length <= LIMITS.multilineLines) return { ...speech, lines: wrapped };
  return new Failure(
    "MULTILINE_MAX_LINES",
    "The message has too many lines, once those that are too long are wrapped",
    `${LIMITS.multilineLines}`,
  );
}
