import { CAP } from "../../protocol/capabilities.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { Channel } from "../../state/channel.ts";
import type { Viewer } from "./member_entries.ts";
import type { NameLists } from "./name_lists.ts";
import { namesReply } from "./names.ts";
import { topicReplies } from "./topic.ts";

/** What follows a user's own JOIN. */
export function* joinReplies(
  viewer: Viewer,
  channel: Channel,
  nameLists: NameLists,
): Generator<Numeric> {
  if (channel.topic) yield* topicReplies(channel);
  if (viewer.capabilities & CAP["no-implicit-names"]) return;
  for (const text of nameLists.textsFor(viewer, channel)) yield namesReply(channel, text);
  yield replies.endOfNames(channel.name);
}
