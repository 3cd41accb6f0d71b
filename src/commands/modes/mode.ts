import { hasChannelPrefix } from "../../protocol/names.ts";
import { command } from "../command.ts";
import { channelMode } from "./channel_mode.ts";
import { userMode } from "./user_mode.ts";

export const mode = command({
  name: "MODE",
  params: { min: 1, max: Infinity },
  penalty: 1,
  asksAbout: ([target, ...rest]) => /^(\+?[beI]+)?$/.test(rest.join(" ")) ? target : undefined,
  help: "MODE <channel> [<changes> [<parameter> ...]] | <your nick> [<changes>]\n" +
    "Show or change modes, as in MODE #channel +tv-m nick. A bare b, e or I shows that list.",
  run(context, [target, ...params]) {
    if (hasChannelPrefix(target)) channelMode(context, target, params);
    else userMode(context, target, params);
    // A mode may be the first use of a feature. It must hold before the client's next command.
    return context.ircd.features.starting;
  },
});
