import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { type Network, serverOf } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import { command } from "../command.ts";
import type { Context, Report } from "../context.ts";
import { serviceAsUser } from "../services/directory.ts";

/** The one type that services have. */
const TYPE = "0";

export const servlist = command({
  name: "SERVLIST",
  params: { min: 0, max: 2 },
  penalty: 1,
  help: "SERVLIST [<mask> [<type>]]\nList the services of the network. All have the type 0.",
  run: (context, [mask = "*", type = TYPE]) => context.stream(report(context, mask, type)),
});

function* report(context: Context, mask: ByteString, type: ByteString): Report {
  const network = context.network();
  for (const user of type === TYPE ? candidates(context, network) : []) {
    const { name, hops } = serverOf(network, user);
    const fits = user.service && matchesMask(mask, shownMask(user));
    yield fits ? replies.serviceEntry(shownMask(user), name, hops, user.realname) : 1;
  }
  yield replies.endOfServices(mask, type);
}

function* candidates({ ircd, config }: Context, network: Network): Generator<User> {
  for (const service of ircd.features.services.values()) yield serviceAsUser(config, service);
  if (network.census.services > 0) yield* network.users.values();
}
