import { CAP } from "../../protocol/capabilities.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { Channel } from "../../state/channel.ts";
import { memberNames, type Viewer } from "./names.ts";
import { topicReplies } from "./topic.ts";

/** What follows a user's own JOIN. */
export function* channelGreeting(viewer: Viewer, channel: Channel): Generator<Numeric> {
  if (channel.topic) yield* topicReplies(channel);
  if (viewer.capabilities & CAP["no-implicit-names"]) return;
  yield* memberNames(viewer, channel);
  yield replies.endOfNames(channel.name);
}
