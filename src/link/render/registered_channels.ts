import type { ByteString } from "../../protocol/bytes.ts";
import type { Message } from "../../protocol/message.ts";
import type { Change } from "../../state/change.ts";
import { type Channel, isRegistered } from "../../state/channel.ts";
import { thisServer } from "../../state/network.ts";
import type { Dialect } from "../dialect.ts";
import type { Peers } from "../peers.ts";
import { modeLines } from "./channels.ts";

/**
 * Sends a registered channel's modes, lists and topic again when it gets its first member. A server
 * without CONVERGE has forgotten the channel while it was empty, and has just made it with none.
 */
export function renewRegistered({ host, byServer }: Peers, change: Change): void {
  if (change.kind !== "channelUpdated" || change.before?.members.size !== 0) return;
  if (change.entrants.length === 0 || !isRegistered(change.channel)) return;
  // A member whom the channel doesn't admit is kicked first, and never sees its key or its topic.
  queueMicrotask(() => {
    const network = host.live.network();
    const channel = network.channels.get(change.channel.key);
    if (!channel?.members.size) return;
    for (const link of byServer.values()) {
      if (link.dialect.converge) continue;
      for (const line of settingLines(thisServer(network).name, channel, link.dialect)) {
        link.send(line);
      }
    }
  });
}

function* settingLines(source: ByteString, channel: Channel, dialect: Dialect): Generator<Message> {
  const changes = channel.settings
    .filter(({ add, name }) => add && name.length === 1)
    .map(({ add, name, value }) => ({ add, mode: name, param: value || undefined }));
  yield* modeLines(source, channel, changes, dialect);
  if (channel.topic) yield { source, command: "TOPIC", params: [channel.name, channel.topic.text] };
}
