import type { ByteString } from "../../protocol/bytes.ts";
import { completeListMask } from "../../protocol/extended_bans.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { splitWords } from "../../protocol/lists.ts";
import { type ModeChange, parseChannelModes } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, isListMode } from "../../protocol/modes.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import { entriesShownAs } from "../../rules/binding_entries.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { ChannelBlock } from "../../store/channels.ts";
import type { Ircd } from "../ircd.ts";

/** What the configuration says of a channel, in all its blocks. */
interface Predefined {
  readonly name: ByteString;
  readonly topic: ByteString;
  /** The last word on each mode, and on each entry of a list. */
  readonly modes: ReadonlyMap<string, ModeChange>;
}

const PERSISTENT: ModeChange = { add: true, mode: CHANNEL_MODE.persistent };

const SERVER_LOG: ChannelBlock = {
  name: LOG_CHANNEL,
  modes: [`+${CHANNEL_MODE.moderated}${CHANNEL_MODE.noExternal}${CHANNEL_MODE.topicLock}`],
  topic: "Server Messages",
};

/**
 * Brings the snapshot in line with the configuration. A reload passes the `previous` blocks, and only
 * the difference is applied: renewing a certificate mustn't undo a topic or a key that users set.
 */
export function applyChannelBlocks(
  { config, live }: Pick<Ircd, "config" | "live">,
  previous?: readonly ChannelBlock[],
): void {
  const before = previous && predefinedIn(previous);
  const now = predefinedIn(config.channels);
  for (const [channel, wanted] of now) {
    const exists = live.network().channels.get(channel)?.modes.includes(CHANNEL_MODE.persistent);
    update(live, channel, wanted, exists ? before?.get(channel) : undefined);
  }
  for (const channel of before?.keys() ?? []) {
    // Its other modes stay, so that those inside are not suddenly exposed.
    const changes = [{ add: false, mode: CHANNEL_MODE.persistent }];
    if (!now.has(channel)) live.commit({ kind: "channelModes", by: THIS_SERVER, channel, changes });
  }
}

function update(live: LiveNetwork, channel: Folded, now: Predefined, before?: Predefined): void {
  live.commit({ kind: "openChannel", name: now.name });
  const withdrawn = [...before?.modes ?? []]
    .filter(([id, { add }]) => add && !now.modes.has(id))
    .map(([, change]) => ({ ...change, add: false }));
  const changed = [...now.modes].filter(([id, { add, param }]) => {
    const old = before?.modes.get(id);
    return old?.add !== add || old.param !== param;
  }).map(([, change]) => change);
  // One at a time, since a long list of bans wouldn't fit into one MODE line.
  for (const change of [...withdrawn, ...changed]) {
    const { add, mode, param } = change;
    // An entry that was added as `a:alice` may since have been bound to her account.
    const list = isListMode(mode) && live.network().channels.get(channel)?.lists[mode];
    const changes = list && param && !add
      ? entriesShownAs(list, param).map((text) => ({ add, mode, param: text }))
      : [change];
    live.commit({ kind: "channelModes", by: THIS_SERVER, channel, changes });
  }

  const current = live.network().channels.get(channel)?.topic?.text ?? "";
  const applies = now.topic ? now.topic !== before?.topic : current === before?.topic;
  if (applies && now.topic !== current) {
    live.commit({ kind: "topic", by: THIS_SERVER, channel, text: now.topic });
  }
}

function predefinedIn(channels: readonly ChannelBlock[]): Map<Folded, Predefined> {
  const predefined = new Map<Folded, Predefined>();
  for (const { name, modes: lines, topic } of [SERVER_LOG, ...channels]) {
    const earlier = predefined.get(foldCase(name));
    const modes = new Map(earlier?.modes);
    const changes = lines.flatMap((line) => parseChannelModes(splitWords(line)));
    for (const change of [PERSISTENT, ...changes]) {
      const { mode, param } = change;
      const mask = isListMode(mode) && param ? completeListMask(param) : undefined;
      modes.set(mode + foldCase(mask ?? ""), { ...change, param: mask ?? param });
    }
    predefined.set(foldCase(name), { name, modes, topic: topic || (earlier?.topic ?? "") });
  }
  return predefined;
}
