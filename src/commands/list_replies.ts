import type { ByteString } from "../protocol/bytes.ts";
import { roomIn } from "../protocol/format_message.ts";
import { pack } from "../protocol/lists.ts";
import { addressed, type Numeric } from "../protocol/numerics/numeric.ts";
import type { EarlyContext } from "./context.ts";

type Asker = Pick<EarlyContext, "config" | "network" | "session">;

/** The bytes left for more text in the last parameter of a reply to this client. */
export function roomInReply({ config, network, session }: Asker, reply: Numeric): number {
  return roomIn(addressed(config.global.name, session.nickIn(network()), reply));
}

/**
 * Answers with a list for which clients expect exactly one line. Items that don't fit are left out
 * whole, because a part of a name would be taken for another name.
 */
export function replyInOneLine(
  context: Asker & Pick<EarlyContext, "reply">,
  replyWith: (list: ByteString) => Numeric,
  items: Iterable<ByteString>,
): void {
  const [list = ""] = pack(items, roomInReply(context, replyWith("")));
  context.reply(replyWith(list));
}
