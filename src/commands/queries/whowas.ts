import type { ByteString } from "../../protocol/bytes.ts";
import { shortDate } from "../../protocol/dates.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitList } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { Network } from "../../state/network.ts";
import { query } from "../command.ts";

const DEFAULT_ENTRIES = 5;
export const MAX_ENTRIES = 25;

export const whowas = query({
  name: "WHOWAS",
  params: { min: 0, max: 3 },
  serverParam: () => 2,
  help: "WHOWAS <nick>[,...] [<count> [<server>]]\nShow who last used a nick, newest first.",
  run({ config, network, reply, stream }, [list, count]) {
    if (config.options.morePrivacy) return;
    if (!list) return reply(errors.noNicknameGiven());
    const asked = count === undefined ? DEFAULT_ENTRIES : Number.parseInt(count, 10);
    return stream(report(network(), list, asked > 0 ? Math.min(asked, MAX_ENTRIES) : MAX_ENTRIES));
  },
});

function* report(network: Network, list: ByteString, limit: number): Generator<Numeric> {
  for (const wanted of splitList(list).slice(0, LIMITS.whowasTargets)) {
    const entries = network.formerNicks.filter(({ nick }) => sameName(nick, wanted));
    if (entries.isEmpty()) yield errors.wasNoSuchNick(wanted);
    for (const { nick, username, host, realname, server, time } of entries.reverse().take(limit)) {
      yield replies.whowasUser(nick, username, host, realname);
      yield replies.whoisServer(nick, server, shortDate(time));
    }
  }
  yield replies.endOfWhowas(list);
}
