import { matchesMask } from "../../protocol/masks.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { serverOf } from "../../state/network.ts";
import { shownMask } from "../../state/user.ts";
import { command } from "../command.ts";

/** The one type that services have. */
const TYPE = "0";

export const servlist = command({
  name: "SERVLIST",
  params: { min: 0, max: 2 },
  penalty: 1,
  help: "SERVLIST [<mask> [<type>]]\nList the services of the network. All have the type 0.",
  run({ network, stream }, [mask = "*", type = TYPE]) {
    const entries = Iterator.from(network().users.values())
      .filter((user) => user.service && type === TYPE && matchesMask(mask, shownMask(user)))
      .map((service) => {
        const { name, hops } = serverOf(network(), service);
        return replies.serviceEntry(shownMask(service), name, hops, service.realname);
      });
    return stream([...entries, replies.endOfServices(mask, type)]);
  },
});
