import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { isModelessChannel } from "../../protocol/names.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import type { ChannelInfo } from "../link.ts";
import { ignore } from "../run_command.ts";
import { readChannelModes } from "./mode.ts";
import { findShared, isSharedName } from "./shared_channels.ts";

export const topic = linkCommand({
  name: "TOPIC",
  from: "anyone",
  params: { min: 2, max: 2 },
  run(context, [name, text]) {
    const channel = findShared(context, name)?.key;
    if (channel) context.commit({ kind: "topic", by: context.source.id, channel, text });
  },
});

/** `<channel> +<modes> [[<key> <limit>] <topic>]` */
export const chaninfo = linkCommand({
  name: "CHANINFO",
  from: "server",
  params: { min: 2, max: 5 },
  run(context, [name, letters, ...rest]) {
    if (!isSharedName(name)) return ignore(context, "invalid channel");
    const [key = "", limit = ""] = rest.length >= 2 ? rest : [];
    const given: Record<string, ByteString> = {
      [CHANNEL_MODE.key]: key,
      [CHANNEL_MODE.limit]: limit,
    };
    const values = [...letters].flatMap((mode) => given[mode] ?? []);
    const info = {
      channel: foldCase(name),
      modes: isModelessChannel(name) ? [] : [letters, ...values],
      topic: rest.length % 2 === 1 ? rest.at(-1)! : "",
    };
    const registered = context.link.registeredChannels;
    if (letters.includes(CHANNEL_MODE.registered)) registered.add(info.channel);
    else registered.delete(info.channel);
    const persistent = info.modes[0]?.includes(CHANNEL_MODE.persistent);
    const opens = persistent && !findShared(context, name);
    if (opens) context.commit({ kind: "openChannel", name });
    // A persistent channel may be empty, and then no NJOIN follows.
    if (!persistent) context.link.channelInfos.set(info.channel, info);
    adopt(context, info, opens);
  },
});

/** As in ngIRCd, a channel takes the other side's modes or topic only where it has none. */
export function adopt(context: LinkContext, info: ChannelInfo, isNew = false): void {
  const { source: { id: by }, network, commit } = context;
  const { channel, modes, topic } = info;
  const ours = network().channels.get(channel);
  if (!ours) return;
  if (isNew || ours.modes === "") {
    commit({ kind: "channelModes", by, channel, changes: readChannelModes(context, modes) });
  }
  if (topic && !ours.topic) commit({ kind: "topic", by, channel, text: topic });
}
