import { hasChannelPrefix } from "../../protocol/names.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { SERVER } from "../text/route.ts";
import { addInfo, changeIfOpen, changePerson, isMe } from "./conversations.ts";
import { asOneLine } from "./entries.ts";
import { batchType, keyOf, type Line, nickOf, parseTokens, replyText } from "./line.ts";
import * as membership from "./membership.ts";
import { type ChatState } from "./model.ts";
import * as speech from "./speech.ts";

type Handler = (state: ChatState, line: Line) => ChatState;

/** The token that marks the replies to the client's own WHOX query. */
export const WHO_TOKEN = "7";

/** The metadata keys that the client shows, each with its field of `Person`. */
export const PROFILE_KEYS = { "display-name": "displayName", "avatar": "avatar" } as const;

const HANDLERS = new Map(Object.entries<Handler>({
  PRIVMSG: speech.hearMessage,
  NOTICE: speech.hearMessage,
  TAGMSG: speech.hearTags,
  REDACT: speech.hearRedaction,
  MARKREAD: speech.hearMarker,
  JOIN: membership.hearJoin,
  PART: membership.hearPart,
  KICK: membership.hearKick,
  QUIT: membership.hearQuit,
  NICK: membership.hearNick,
  TOPIC: membership.hearTopic,
  MODE: membership.hearMode,
  CAP: hearCapabilities,
  ERROR: (state, { params: [farewell] }) => ({ ...state, farewell }),
  PERSISTENCE: (state, { params }) => ({ ...state, staysOnline: params[2] === "ON" }),
  INVITE: hearInvitation,
  WALLOPS: (state, { source, params, time }) =>
    addInfo(state, SERVER, `${nickOf(source)} announces: ${params[0]}`, time),
  AWAY: (state, { source, params }) => changePerson(state, nickOf(source), { isAway: !!params[0] }),
  ACCOUNT: (state, { source, params: [account] }) =>
    changePerson(state, nickOf(source), { account: account === "*" ? undefined : account }),
  CHGHOST: (state, { source, params }) =>
    changePerson(state, nickOf(source), { address: params.join("@") }),
  METADATA: (state, { params: [target, key, , value] }) => setProfile(state, target, key, value),
  "001": (state, { source, params: [nick = ""] }) => ({ ...state, serverName: source, nick }),
  "005": hearIsupport,
  "305": (state) => changePerson(state, state.nick, { isAway: false }),
  "306": (state) => changePerson(state, state.nick, { isAway: true }),
  "324": (state, { params: [, name = "", ...modes] }) => membership.applyModes(state, name, modes),
  "332": (state, { params: [, name = "", topic = ""] }) =>
    changeIfOpen(state, name, () => ({ topic })),
  "353": membership.hearNames,
  "354": (state, { params: [, token, nick = "", flags = "", account] }) =>
    token !== WHO_TOKEN ? state : changePerson(state, nick, {
      isAway: flags[0] === "G",
      account: account === "0" ? undefined : account,
    }),
  "761": (state, { params: [, target, key, , value] }) => setProfile(state, target, key, value),
  "766": (state, { params: [, target, key] }) => setProfile(state, target, key),
  "900": (state, { params: [, , account] }) => ({ ...state, account }),
  "901": (state) => ({ ...state, account: undefined }),
}));

/** The replies that the server's page shows: the greeting of the day, and anything amiss. */
const WORTH_SHOWING = /^(372|[45]\d\d|71\d|FAIL|WARN|NOTE)$/;

/** The state after one line or batch from the server. */
export function hear(state: ChatState, received: Line, isAnswer = false): ChatState {
  const line = asOneLine(received);
  isAnswer ||= line.tags.has("label");
  if (batchType(line) === "chathistory") return speech.hearHistory(state, line);
  if (line.lines) return line.lines.reduce((next, it) => hear(next, it, isAnswer), state);
  if (isAnswer && isFromClosedService(state, line)) return state;
  const handler = HANDLERS.get(line.command);
  if (handler) return handler(state, line);
  // Whoever asked shows an answer, in the place where it is wanted.
  if (isAnswer || !WORTH_SHOWING.test(line.command)) return state;
  return addInfo(state, SERVER, replyText(line).replace(/^- /, ""), line.time);
}

/** A service's answer to a menu is shown there, and opens no talk with the service. */
function isFromClosedService(state: ChatState, { command, source }: Line): boolean {
  const nick = nickOf(source);
  return command === "NOTICE" && isServiceName(nick) && !state.conversations.has(keyOf(nick));
}

function hearCapabilities(state: ChatState, { source, params }: Line): ChatState {
  const tokens = parseTokens(params.at(-1) ?? "");
  const { offered } = state;
  switch (params[1]) {
    case "LS":
    case "NEW":
      return { ...state, serverName: source, offered: offered.merge(tokens) };
    case "DEL":
      return { ...state, offered: offered.deleteAll(tokens.map(([name]) => name)) };
    default:
      return state;
  }
}

function hearIsupport(state: ChatState, { params }: Line): ChatState {
  let { isupport } = state;
  for (const [name, escaped] of parseTokens(params.slice(1, -1).join(" "))) {
    const value = escaped.replace(/\\x(\w\w)/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    isupport = name[0] === "-" ? isupport.delete(name.slice(1)) : isupport.set(name, value);
  }
  return { ...state, isupport };
}

/** An invitation shows as a private message, in which the channel's name is a link. */
function hearInvitation(state: ChatState, line: Line): ChatState {
  const [nick = "", channel] = line.params;
  if (!isMe(state, nick)) return state;
  const params = [nick, `\x01ACTION invites you to ${channel}\x01`];
  return speech.hearMessage(state, { ...line, command: "PRIVMSG", params });
}

function setProfile(state: ChatState, target = "", key = "", value?: string): ChatState {
  if (hasChannelPrefix(target) || !Object.hasOwn(PROFILE_KEYS, key)) return state;
  const field = PROFILE_KEYS[key as keyof typeof PROFILE_KEYS];
  return changePerson(state, target === "*" ? state.nick : target, { [field]: value || undefined });
}
