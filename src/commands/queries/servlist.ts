import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { type Network, serverOf } from "../../state/network.ts";
import { shownMask } from "../../state/user.ts";
import { command } from "../command.ts";
import type { Report } from "../context.ts";

/** The one type that services have. */
const TYPE = "0";

export const servlist = command({
  name: "SERVLIST",
  params: { min: 0, max: 2 },
  penalty: 1,
  help: "SERVLIST [<mask> [<type>]]\nList the services of the network. All have the type 0.",
  run: ({ network, stream }, [mask = "*", type = TYPE]) => stream(report(network(), mask, type)),
});

function* report(network: Network, mask: ByteString, type: ByteString): Report {
  for (const user of type === TYPE && network.census.services > 0 ? network.users.values() : []) {
    const { name, hops } = serverOf(network, user);
    const fits = user.service && matchesMask(mask, shownMask(user));
    yield fits ? replies.serviceEntry(shownMask(user), name, hops, user.realname) : 1;
  }
  yield replies.endOfServices(mask, type);
}
