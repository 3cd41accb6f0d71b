import type { ByteString } from "../../protocol/bytes.ts";
import { splitList } from "../../protocol/lists.ts";
import { matchesMask } from "../../protocol/masks.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { seesChannel } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, type Network } from "../../state/network.ts";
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
  for (const channel of logChannelLast(network())) {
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

/** As in ngIRCd, users' channels come before the server's own. */
function* logChannelLast(network: Network): Generator<Channel> {
  const log = findChannel(network, LOG_CHANNEL);
  for (const channel of network.channels.values()) if (channel !== log) yield channel;
  if (log) yield log;
}
