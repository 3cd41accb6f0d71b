import { splitList } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { isSilenced } from "../../rules/channel_lists.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";
import { command } from "../command.ts";
import { askWithBothHosts } from "../own_hosts.ts";
import { mayShow } from "../screening.ts";

export const part = command({
  name: "PART",
  params: { min: 1, max: 2 },
  help: "PART <channel>[,...] [<reason>]\nLeave one or more channels.",
  run(context, [list, given = ""]) {
    const { config, network, user, reply, commit } = context;
    const names = splitList(list);
    if (names.length === 0) return reply(errors.needMoreParams("PART"));
    for (const name of names) {
      const channel = findVisibleChannel(network(), user, name, config);
      if (!channel) reply(errors.noSuchChannel(name));
      else if (!channel.members.has(user.id)) reply(errors.notOnChannel(name));
      else {
        const isShown = given !== "" && !config.options.morePrivacy &&
          !askWithBothHosts(context, (it) => isSilenced(channel, it)) &&
          mayShow(context, { kind: "part", text: given, target: channel.name, channel });
        commit({ kind: "part", user: user.id, channel: channel.key, reason: isShown ? given : "" });
      }
    }
  },
});
