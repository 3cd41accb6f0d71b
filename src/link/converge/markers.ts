import { isWord } from "../../protocol/format_message.ts";
import { isLocalChannel } from "../../protocol/names.ts";
import { keepsChannel } from "../../state/channel.ts";
import { REMOVAL_KINDS } from "../../state/removal.ts";
import { isVersion, NO_VERSION } from "../../state/version.ts";
import { linkCommand } from "../command.ts";
import { isSharedName } from "../lines/shared_channels.ts";
import { ignore } from "../run_command.ts";
import { NO_VERSION_WORD } from "./render.ts";

/** `REMOVED <kind> <subject> <version> [<details>...]`: the marker of a removal. */
export const removed = linkCommand({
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
    const fitsKind = kind !== "channel" || (isSharedName(name) && keepsChannel(mode));
    if (isLocalChannel(name) || !fitsKind) return ignore(context, "invalid channel");
    if (kind === "gline" && !host.config.options.allowRemoteOper) {
      return ignore(context, "AllowRemoteOper is off");
    }
    host.live.observe(version);
    commit({ kind: "mergeRemoval", by: source.id, removal: { kind, subject, details, version } });
  },
});
