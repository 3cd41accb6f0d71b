import { isCtcpRequest } from "../../protocol/message.ts";
import { type ModeChange, parseChannelModes } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { CONCAT_TAG, joinLines, MULTILINE_BATCH } from "../../protocol/multiline.ts";
import { isRank } from "../../protocol/ranks.ts";
import { mentions } from "../text/mentions.ts";
import { RANK_NAMES } from "../text/words.ts";
import { isMe } from "./conversations.ts";
import { batchType, keyOf, type Line, nickOf } from "./line.ts";
import type { ChatState, Entry } from "./model.ts";

/** Turns a multiline batch into one line, whose text has line feeds. Other lines stay as they are. */
export function asOneLine(line: Line): Line {
  const [first] = line.lines ?? [];
  if (batchType(line) !== MULTILINE_BATCH || !first) return line;
  const text = joinLines(
    line.lines!.map(({ params, tags }) => ({
      text: params[1] ?? "",
      concat: tags.has(CONCAT_TAG),
    })),
  );
  return { ...first, tags: line.tags, time: line.time, params: [line.params[1]!, text] };
}

/** Whether a line comes from this user, on any device. */
export function isMine(state: ChatState, { tags, source }: Line): boolean {
  const account = tags.get("account");
  if (account === undefined) return isMe(state, nickOf(source));
  return keyOf(account) === keyOf(state.account ?? "");
}

/** The id of the message that a line replies or reacts to. */
export function repliedId({ tags }: Line): string | undefined {
  return tags.get("+reply") ?? tags.get("+draft/reply");
}

/** The tags that name the message replied to. Many clients still know only the draft's name. */
export function replyTags(id: string | undefined): Record<string, string | undefined> {
  return { "+reply": id, "+draft/reply": id };
}

/** What a line shows in a conversation, if anything. It is the same live and from history. */
export function entryOf(state: ChatState, line: Line): Entry | undefined {
  const { tags, source, command, params, time } = line;
  const id = tags.get("msgid") ?? `${time} ${source} ${command} ${params.join(" ")}`;
  const common = { id, time, nick: nickOf(source), isMine: isMine(state, line) };
  if (command !== "PRIVMSG" && command !== "NOTICE") {
    const text = describeChange(line);
    const kind = ["JOIN", "PART", "QUIT", "NICK"].includes(command) ? "movement" : "event";
    return text === undefined ? undefined : { ...common, kind, text };
  }
  const said = params[1] ?? "";
  if (isCtcpRequest(said)) return undefined;
  const isAction = said[0] === "\x01";
  const text = isAction ? said.slice("\x01ACTION ".length).replaceAll("\x01", "") : said;
  return {
    ...common,
    kind: isAction ? "action" : command === "NOTICE" ? "notice" : "message",
    text,
    mentionsMe: !common.isMine && mentions(text, [state.nick, state.account]),
    replyTo: repliedId(line),
    relayedBy: tags.get("draft/relaymsg"),
  };
}

/** The rest of a sentence that starts with the name of whoever acted. */
function describeChange({ command, params }: Line): string | undefined {
  const because = (reason?: string) => reason ? ` (${reason})` : "";
  switch (command) {
    case "JOIN":
      return "joined";
    case "PART":
      return `left${because(params[1])}`;
    case "QUIT":
      return "went offline";
    case "NICK":
      return `is now ${params[0]}`;
    case "KICK":
      return `removed ${params[1]}${because(params[2])}`;
    case "TOPIC":
      return params[1] ? `set the topic: ${params[1]}` : "removed the topic";
    case "MODE":
      return parseChannelModes(params.slice(1)).map(describeMode).join(", ");
    default:
      return undefined;
  }
}

function describeMode({ add, mode, param }: ModeChange): string {
  if (isRank(mode)) {
    const rank = RANK_NAMES[mode].one.toLowerCase();
    return add ? `gave ${param} the rank ${rank}` : `took the rank ${rank} from ${param}`;
  }
  if (mode === CHANNEL_MODE.ban) return add ? `banned ${param}` : `lifted the ban on ${param}`;
  return `set mode ${add ? "+" : "-"}${mode}${param ? ` ${param}` : ""}`;
}
