import { command } from "../../commands/command.ts";
import type { Feature } from "../../commands/feature.ts";
import type { Moderation } from "./moderation.ts";

/** Filters, LOCKDOWN, block lists and the limits on who connects. It starts when it is first needed. */
export const moderation: Feature<Moderation> = {
  name: "Moderation",
  isOn: () => true,
  demand: {
    byConfig(config) {
      const { storage, servers, filters, dnsbls, limits, classes } = config;
      // The store and the links may bring filters or a lockdown.
      if (storage.database !== "" || servers.length > 0) return true;
      return filters.length > 0 || dnsbls.length > 0 || limits.maxConnectRate !== undefined ||
        classes.some((it) => it.requireLogin || it.maxConnectRate);
    },
  },
  load: () => import("./moderation.ts"),
  commands: [
    command({
      name: "FILTER",
      params: { min: 1, max: 6 },
      privilege: "ban",
      help: "FILTER ADD <name> <action> [<kinds> [<exemptions>]] :<pattern>\n" +
        "FILTER DEL <name>\n" +
        "FILTER TEST :<text>\n" +
        "FILTER LIST\n" +
        "Add or delete a spam filter across the network, see which filters match a text, or list them.\n" +
        "The action is notify, block, kill, ban, or ban:<duration>. The kinds are the texts to read,\n" +
        "with commas: channel, private, topic, part, quit, kick, away, profile, nick and realname.\n" +
        "* means all but the last two. The exemptions are masks of channels, users and accounts.",
      run: (context, params) =>
        context.ircd.features.running(moderation).runFilter(context, params),
    }),
    command({
      name: "LOCKDOWN",
      params: { min: 0, max: 3 },
      privilege: "ban",
      help: "LOCKDOWN [<level> <duration> [<reason>]]\n" +
        "Restrict those who are not logged in, network-wide, for a time such as 30m. Level 1: no\n" +
        "new accounts. Level 2: guests can't speak either. Level 3: no new guests connect either.\n" +
        "LOCKDOWN OFF ends it early, and LOCKDOWN alone shows it.",
      run: (context, params) =>
        context.ircd.features.running(moderation).runLockdown(context, params),
    }),
  ],
};
