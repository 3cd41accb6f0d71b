import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitList } from "../../protocol/lists.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { seesChannel } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, type Network } from "../../state/network.ts";
import { query } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";
import { usePrivilege } from "../privileges.ts";
import { limitReached } from "../standard_replies.ts";
import { listFilter } from "./list_filter.ts";

export const list = query({
  name: "LIST",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  showsMoreWith: ["channels"],
  help: "LIST [<term>[,...] [<server>]]\n" +
    "List channels, with their sizes and topics. A term is a mask, !mask, <n or >n members,\n" +
    "C<n or C>n minutes since its creation, or T<n or T>n minutes since its topic was set.",
  run(context, [terms = ""]) {
    // An operator's list has the secret channels too.
    usePrivilege(context, "channels", "LIST");
    return context.stream(listing(context, splitList(terms)));
  },
});

function* listing(
  { ircd, config, network, user, capabilities }: QueryContext,
  terms: ByteString[],
): Report {
  const limit = config.limits.maxListSize || Infinity;
  const isWanted = listFilter(terms.slice(0, LIMITS.listTerms), ircd.clock.now());
  let count = 0;
  const surplus = terms[LIMITS.listTerms];
  if (surplus !== undefined) yield errors.tooManyTargets(surplus);
  yield replies.listStart();
  for (const channel of logChannelLast(network())) {
    yield Math.max(1, Math.min(terms.length, LIMITS.listTerms));
    if (!seesChannel(user, channel, config) || !isWanted(channel)) continue;
    if (++count > limit) {
      yield limitReached(capabilities, "LIST", limit);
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
