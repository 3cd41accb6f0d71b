import { type ByteString, truncate } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitList } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { refuseKick } from "../../rules/moderating.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";
import { findUser } from "../../state/network.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { askOverridable } from "../privileges.ts";
import { mayShow } from "../screening.ts";

export const kick = command({
  name: "KICK",
  params: { min: 2, max: 3 },
  help: "KICK <channel>[,...] <nick>[,...] [<reason>]\n" +
    "Remove members of your own rank or below. Name one channel, or one for each nick.",
  run(context, [channelList, nickList, given = context.user.nick]) {
    const channels = splitList(channelList);
    const nicks = splitList(nickList);
    if (nicks.length === 0 || (channels.length !== 1 && channels.length !== nicks.length)) {
      return context.reply(errors.needMoreParams("KICK"));
    }
    const reason = truncate(given, LIMITS.kickReason);
    nicks.forEach((nick, index) => kickOne(context, channels[index] ?? channels[0]!, nick, reason));
  },
});

function kickOne(context: Context, name: ByteString, nick: ByteString, text: ByteString): void {
  const { config, network, user, reply, commit } = context;
  const target = findUser(network(), nick);
  const channel = findVisibleChannel(network(), user, name, config);
  if (!target) return reply(errors.noSuchNick(nick));
  if (!channel) return reply(errors.noSuchChannel(name));
  const refusal = askOverridable(
    context,
    `KICK ${channel.name} ${target.nick}`,
    (by) => refuseKick(by, channel, target, config),
  );
  if (refusal) return reply(refusal);
  const isShown = text === user.nick ||
    mayShow(context, { kind: "kick", text, target: channel.name, channel });
  const reason = isShown ? text : user.nick;
  commit({ kind: "kick", by: user.id, user: target.id, channel: channel.key, reason });
}
