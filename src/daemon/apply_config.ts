import type { Ircd } from "../commands/ircd.ts";
import type { ChannelConfig } from "../config/config.ts";
import { toText } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { splitWords } from "../protocol/lists.ts";
import { completeMask } from "../protocol/masks.ts";
import { type ModeChange, parseChannelModes } from "../protocol/mode_changes.ts";
import { CHANNEL_MODES, isListMode } from "../protocol/modes.ts";
import { isValidChannelName, LOG_CHANNEL } from "../protocol/names.ts";
import { THIS_SERVER } from "../state/server.ts";

type Predefined = Pick<ChannelConfig, "name" | "modes" | "topic">;

/** Brings the snapshot in line with the configuration, at start and after each reload. */
export function applyConfig(ircd: Ircd): void {
  const { global, channels } = ircd.config;
  ircd.live.commit({ kind: "serverInfo", server: THIS_SERVER, info: global.info });
  openChannel(ircd, { name: LOG_CHANNEL, modes: ["+mnt"], topic: "Server Messages" });
  for (const channel of channels) openChannel(ircd, channel);
}

function openChannel({ live, log }: Ircd, { name, modes, topic }: Predefined): void {
  if (!isValidChannelName(name)) {
    return log.error(`Can't create the channel "${toText(name)}": the name is not valid`);
  }
  const channel = foldCase(name);
  live.commit({ kind: "openChannel", name });
  for (const line of ["+P", ...modes]) {
    const changes = parseChannelModes(splitWords(line)).filter(isKnown).map(withWholeMask);
    live.commit({ kind: "channelModes", by: THIS_SERVER, channel, changes });
  }
  if (topic && topic !== live.network().channels.get(channel)?.topic?.text) {
    live.commit({ kind: "topic", by: THIS_SERVER, channel, text: topic });
  }
}

function isKnown({ mode }: ModeChange): boolean {
  return CHANNEL_MODES.has(mode);
}

function withWholeMask(change: ModeChange): ModeChange {
  const { mode, param } = change;
  return isListMode(mode) && param ? { ...change, param: completeMask(param) } : change;
}
