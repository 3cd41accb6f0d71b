import { toText } from "../../protocol/bytes.ts";
import { isWord } from "../../protocol/format_message.ts";
import { keepsChannel } from "../../state/channel.ts";
import { REMOVAL_KINDS } from "../../state/removal.ts";
import { isVersion, NO_VERSION, versionAt } from "../../state/version.ts";
import { linkCommand, tableOf } from "../command.ts";
import { isSharedName } from "../lines/shared_channels.ts";
import { ignore } from "../run_command.ts";
import { channel, identity, rank, set, sync, synced } from "./channel_lines.ts";
import { rename } from "./nicks.ts";
import { NO_VERSION_WORD } from "./render.ts";

/** Clocks that differ by more than this earn a warning. */
export const MAX_SKEW_MS = 60_000;

/** `<milliseconds since 1970>`: the peer's clock, as the first line of its burst. */
const clock = linkCommand({
  name: "CLOCK",
  from: "server",
  params: { min: 1, max: Infinity },
  run(context, [time]) {
    const { host, link } = context;
    if (!/^\d{1,15}$/.test(time)) return ignore(context, "invalid time");
    host.live.observe(versionAt(Number(time)));
    const lead = Number(time) - host.clock.now();
    if (Math.abs(lead) <= MAX_SKEW_MS) return;
    const amount = `${Math.round(Math.abs(lead) / 1000)} seconds ${
      lead > 0 ? "ahead of" : "behind"
    }`;
    host.log.warn(
      `The clock of "${toText(link.server.name)}" is ${amount} this server's. After a split, ` +
        "the wrong one of two changes or channels may win. Set both clocks by NTP.",
    );
  },
});

/** `<kind> <subject> <version> [<details>...]`: the marker of a removal. */
const removed = linkCommand({
  name: "REMOVED",
  from: "server",
  params: { min: 3, max: 6 },
  run(context, [given, subject, word, ...details]) {
    const { host, source, commit } = context;
    const kind = REMOVAL_KINDS.find((kind) => kind === given);
    const version = word === NO_VERSION_WORD ? NO_VERSION : word;
    if (!kind || !isVersion(version) || !details.every(isWord)) {
      return ignore(context, "invalid marker");
    }
    const [name = "", mode = ""] = details;
    if (
      name[0] === "&" ||
      (kind === "channel" && !(isSharedName(name) && keepsChannel(mode)))
    ) {
      return ignore(context, "invalid channel");
    }
    if (kind === "gline" && !host.config.options.allowRemoteOper) {
      return ignore(context, "AllowRemoteOper is off");
    }
    host.live.observe(version);
    commit({ kind: "mergeRemoval", by: source.id, removal: { kind, subject, details, version } });
  },
});

/** The commands that only a link with CONVERGE may use. */
export const CONVERGE_COMMANDS = tableOf([
  channel,
  clock,
  identity,
  rank,
  removed,
  rename,
  set,
  sync,
  synced,
]);
