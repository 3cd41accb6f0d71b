import { LIMITS } from "../../protocol/limits.ts";
import { flag, integer } from "../option.ts";
import { section } from "../section.ts";

export const history = section({
  name: "History",
  doc: "Messages that clients can fetch later, with CHATHISTORY.",
  options: {
    enabled: flag("Enabled", "Keep the history of channels and of accounts. Needs a `Database`."),
    retentionDays: integer(
      "RetentionDays",
      "Older messages are deleted; 0 keeps them all. Among servers that share a database, " +
        "the shortest time applies.",
      { default: 30, max: 36_500 },
    ),
    replayOnJoin: integer(
      "ReplayOnJoin",
      "After a JOIN, clients that can't fetch history get this many of the channel's last messages.",
      { max: LIMITS.historyEntries },
    ),
  },
});
