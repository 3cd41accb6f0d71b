import { CAP } from "../../protocol/capabilities.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { Session } from "../../sessions/session.ts";
import type { Channel } from "../../state/channel.ts";
import type { User } from "../../state/user.ts";
import type { Ircd } from "../ircd.ts";
import type { Viewer } from "./member_entries.ts";
import type { NameLists } from "./name_lists.ts";
import { namesReply } from "./names.ts";
import { takeStreamedJoin } from "./streamed_names.ts";
import { topicReplies } from "./topic.ts";

/** Sends a session what follows its user's own JOIN. */
export function sendJoinReplies(ircd: Ircd, session: Session, user: User, channel: Channel): void {
  const { config, features, nameLists, live: { network } } = ircd;
  for (const feature of features.active) feature.onJoin?.(session, channel);
  const viewer = { config, network, user, capabilities: session.capabilities };
  const numerics = takeStreamedJoin(session)
    ? channel.topic ? topicReplies(channel) : []
    : joinReplies(viewer, channel, nameLists);
  for (const numeric of numerics) {
    session.send(addressed(config.global.name, user.nick, numeric));
  }
}

function* joinReplies(viewer: Viewer, channel: Channel, nameLists: NameLists): Generator<Numeric> {
  if (channel.topic) yield* topicReplies(channel);
  if (viewer.capabilities & CAP["no-implicit-names"]) return;
  // A session that is catching up reads this late, and its user may have left again by then.
  const current = viewer.network().channels.get(channel.key);
  if (current?.members.has(viewer.user.id)) {
    for (const text of nameLists.textsFor(viewer, current)) yield namesReply(current, text);
  }
  yield replies.endOfNames(channel.name);
}
