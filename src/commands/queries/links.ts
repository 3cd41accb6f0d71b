import { matchesMask } from "../../protocol/masks.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { query } from "../command.ts";

export const links = query({
  name: "LINKS",
  params: { min: 0, max: 2 },
  penalty: 1,
  serverParam: (count) => count === 2 ? 0 : undefined,
  help: "LINKS [[<server>] <mask>]\nList the servers of the network, and how they are linked.",
  run({ network, stream }, params) {
    const mask = params.at(-1) ?? "*";
    const { servers } = network();
    const entries = [...servers.values()]
      .filter(({ name }) => matchesMask(mask, name))
      .sort((one, other) => other.id - one.id)
      .map(({ name, uplink, hops, info }) =>
        replies.link(name, servers.get(uplink)!.name, hops, info)
      );
    return stream([...entries, replies.endOfLinks(mask)]);
  },
});
