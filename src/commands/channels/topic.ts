import { truncate } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { refuseTopicAccess, refuseTopicChange } from "../../rules/moderating.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import type { User } from "../../state/user.ts";
import { command } from "../command.ts";
import { askWithBothHosts } from "../own_hosts.ts";
import { askOverridable } from "../privileges.ts";
import { mayShow } from "../screening.ts";

export const topic = command({
  name: "TOPIC",
  params: { min: 1, max: 2 },
  penalty: 1,
  help: "TOPIC <channel> [<topic>]\nShow or set a channel's topic. An empty one removes it.",
  run(context, [name, given]) {
    const { config, network, session, user, reply, commit } = context;
    const text = given && truncate(given, LIMITS.topic);
    const channel = findVisibleChannel(network(), user, name, config);
    if (!channel) return reply(errors.noSuchChannel(name));
    const refuseChange = (by: User): Numeric | undefined =>
      askWithBothHosts({ session, user: by }, (it) => refuseTopicChange(it, channel));
    const refusal = askOverridable(
      context,
      `TOPIC ${channel.name}`,
      (by) =>
        refuseTopicAccess(by, channel, config) ??
          (text === undefined ? undefined : refuseChange(by)),
    );
    if (refusal) return reply(refusal);
    if (text === undefined) return topicReplies(channel).forEach(reply);
    if (!mayShow(context, { kind: "topic", text, target: channel.name, channel })) return;
    commit({ kind: "topic", by: user.id, channel: channel.key, text });
  },
});

export function topicReplies({ name, topic }: Channel): Numeric[] {
  if (!topic) return [replies.noTopic(name)];
  return [
    replies.topic(name, topic.text),
    replies.topicSetBy(name, topic.setter, toSeconds(topic.time)),
  ];
}
