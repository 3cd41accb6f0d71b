import { toText } from "../../protocol/bytes.ts";
import { versionAt } from "../../state/version.ts";
import { linkCommand, tableOf } from "../command.ts";
import { ignore } from "../run_command.ts";
import { channel, identity, rank, set, sync, synced } from "./channel_lines.ts";
import { removed } from "./markers.ts";
import { rename } from "./nicks.ts";

/** A peer whose clock differs from ours by more than this earns a warning in the log. */
export const MAX_SKEW_MS = 60_000;

/** `CLOCK <milliseconds since 1970>`: the peer's clock, as the first line of its burst. */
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
    const direction = lead > 0 ? "ahead of" : "behind";
    const amount = `${Math.round(Math.abs(lead) / 1000)} seconds ${direction}`;
    host.log.warn(
      `The clock of "${toText(link.server.name)}" is ${amount} this server's. After a split, ` +
        "the wrong one of two changes or channels may win. Set both clocks by NTP.",
    );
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
