import { CHANNEL_MODE } from "../../protocol/modes.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { query } from "../command.ts";
import type { QueryContext } from "../context.ts";

export const lusers = query({
  name: "LUSERS",
  params: { min: 0, max: 2 },
  penalty: 1,
  serverParam: () => 1,
  help: "LUSERS [<unused> [<server>]]\nCount the users, channels and servers of the network.",
  run: (context) => context.stream(lusersReplies(context)),
});

export function* lusersReplies(
  { ircd: { sessions }, network, user }: QueryContext,
): Generator<Numeric> {
  const { census, servers, channels } = network();
  const unregistered = sessions.connecting.size;
  const ownSecrets =
    user.channels.filter((key) => channels.get(key)?.modes.includes(CHANNEL_MODE.secret)).length;
  yield replies.luserClient(census.users, census.services, servers.size);
  if (census.operators > 0) yield replies.luserOperators(census.operators);
  if (unregistered > 0) yield replies.luserUnknown(unregistered);
  yield replies.luserChannels(channels.size - census.secretChannels + ownSecrets);
  yield replies.luserMe(census.localUsers, servers.count(({ hops }) => hops === 1));
  yield replies.localUsers(census.localUsers, census.mostLocalUsers);
  yield replies.globalUsers(census.users, census.mostUsers);
  yield replies.connectionPeak(sessions.peak, sessions.accepted);
}
