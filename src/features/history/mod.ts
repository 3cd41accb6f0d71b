import { command } from "../../commands/command.ts";
import type { Context } from "../../commands/context.ts";
import type { Feature } from "../../commands/feature.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { HistoryFeature } from "./history_feature.ts";

/**
 * For commands that count their parameters themselves, as their specifications have replies for
 * that.
 */
const ANY_PARAMS = { min: 0, max: Infinity } as const;

const running = ({ ircd }: Context): HistoryFeature => ircd.features.running(history);

/** Stored messages that clients can fetch, with read markers and redaction. */
export const history: Feature<HistoryFeature> = {
  name: "History",
  isOn: (config) => config.history.enabled,
  load: () => import("./history_feature.ts"),
  capabilities: {
    "draft/chathistory": () => "",
    "draft/event-playback": () => "",
    "draft/message-redaction": () => "",
    "draft/read-marker": () => "",
    "znc.in/playback": () => "",
  },
  isupport: () => [`CHATHISTORY=${LIMITS.historyEntries}`, "MSGREFTYPES=msgid,timestamp"],
  commands: [
    command({
      name: "CHATHISTORY",
      params: ANY_PARAMS,
      help: "CHATHISTORY LATEST | BEFORE | AFTER | AROUND <target> <point> <limit>\n" +
        "CHATHISTORY BETWEEN <target> <point> <point> <limit>\n" +
        "CHATHISTORY TARGETS <point> <point> <limit>\n" +
        "Fetch earlier messages of a channel that you are in, or between your account and a nick.\n" +
        "A point is msgid=<id> or timestamp=2030-01-31T12:00:00.000Z; LATEST also takes *.\n" +
        "TARGETS lists the conversations whose latest message lies between two timestamps.",
      run: (context, params) => running(context).chathistory(context, params),
    }),
    command({
      name: "HISTORY",
      params: { min: 1, max: 2 },
      penalty: 1,
      help: "HISTORY <target> [<count> | <duration>]\n" +
        "Show the last messages of a channel that you are in, or between your account and a nick.\n" +
        "Give how many, or a time such as 90m or 2d.",
      run: (context, params) => running(context).showHistory(context, params),
    }),
    command({
      name: "MARKREAD",
      params: ANY_PARAMS,
      help: "MARKREAD <target> [timestamp=<time>]\n" +
        "Show or advance how far you have read. All connections of an account share its markers.",
      run: (context, params) => running(context).markread(context, params),
    }),
    command({
      name: "PURGE",
      params: { min: 2, max: 4 },
      penalty: 2,
      help: "PURGE <channel> <nick> | <mask> | a:<account> [<duration> [<reason>]]\n" +
        "Erase what someone has said in a channel in the last hour, or in a time such as 10m.\n" +
        "You must be a half-operator or above. It also works on someone who has left.",
      run: (context, params) => running(context).purge(context, params),
    }),
    command({
      name: "REDACT",
      params: ANY_PARAMS,
      help: "REDACT <target> <msgid> [<reason>]\n" +
        "Erase a message of your own or, from half-operator up, anyone's in the channel.",
      run: (context, params) => running(context).redact(context, params),
    }),
  ],
};
