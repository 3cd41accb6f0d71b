import type { ByteString } from "../../protocol/bytes.ts";
import { splitList } from "../../protocol/lists.ts";
import { matchesMask } from "../../protocol/masks.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { seesChannel } from "../../rules/visibility.ts";
import { query } from "../command.ts";
import type { QueryContext } from "../context.ts";

export const list = query({
  name: "LIST",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  help: "LIST [<mask>[,...] [<server>]]\nList channels, with their sizes and topics.",
  run: (context, [masks]) => context.stream(listing(context, splitList(masks || "*"))),
});

function* listing(
  { config, network, user }: QueryContext,
  masks: ByteString[],
): Generator<Numeric> {
  const limit = config.limits.maxListSize || Infinity;
  let count = 0;
  yield replies.listStart();
  for (const channel of network().channels.values()) {
    if (!seesChannel(user, channel, config)) continue;
    if (!masks.some((mask) => matchesMask(mask, channel.name))) continue;
    if (++count > limit) {
      yield replies.notice(`LIST list limit (${limit}) reached!`);
      break;
    }
    yield replies.listEntry(channel.name, channel.members.size, channel.topic?.text ?? "");
  }
  yield replies.endOfList();
}
