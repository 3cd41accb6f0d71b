import { hasChannelPrefix } from "../../protocol/names.ts";
import { parseMessage } from "../../protocol/parse_message.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { Refusal } from "../connection/connection.ts";
import { type Line, replyText } from "../state/line.ts";
import type { Conversation } from "../state/model.ts";
import type { Suggestion } from "../text/completion.ts";
import { encodeMarks } from "../text/formatting.ts";
import { BROWSE, fragmentOf, nameIn } from "../text/route.ts";
import { ban, kick } from "./channels.ts";
import type { Chat } from "./chat.ts";
import { say } from "./outbox.ts";

/** Where something was typed. */
interface Typed {
  readonly chat: Chat;
  readonly conversation: Conversation;
  readonly replyTo?: string | undefined;
  /** Shows another page. */
  go(fragment: string): void;
}

interface SlashCommand {
  /** Its parameters. It is refused without the first, unless that is in brackets. */
  readonly usage: string;
  readonly help: string;
  /** Gets all the text after the command, its first word, and the text after that word. */
  run(typed: Typed, all: string, first: string, rest: string): unknown;
}

const COMMANDS = new Map(Object.entries<SlashCommand>({
  me: {
    usage: "action",
    help: "Say what you are doing",
    run: ({ chat, conversation }, text) =>
      say(chat, { target: conversation.name, text, isAction: true }),
  },
  join: {
    usage: "#channel [password]",
    help: "Join or create a channel",
    async run({ chat, go }, _all, given, key) {
      const name = hasChannelPrefix(given) ? given : `#${given}`;
      if (key) await chat.synchronizer.join(name, key);
      go(fragmentOf(name));
    },
  },
  leave: {
    usage: "",
    help: "Leave this channel, or close this talk",
    run: ({ chat, conversation }) => chat.close(conversation),
  },
  msg: {
    usage: "nick [text]",
    help: "Talk to someone in private",
    run({ chat, go }, _all, target, text) {
      if (!nameIn(fragmentOf(target))) throw new Refusal("USAGE", "That is no nick");
      chat.dispatch({ kind: "open", name: target });
      if (text) say(chat, { target, text });
      go(fragmentOf(target));
    },
  },
  list: { usage: "", help: "Browse the channels", run: ({ go }) => go(BROWSE) },
  topic: {
    usage: "text",
    help: "Set this channel's topic",
    run: ({ chat, conversation }, text) => chat.request("TOPIC", conversation.name, text),
  },
  nick: {
    usage: "nick",
    help: "Change your nick",
    run: ({ chat }, nick) => chat.request("NICK", nick),
  },
  away: {
    usage: "[reason]",
    help: "Show as away; without a reason, as back",
    run: ({ chat }, reason) => chat.request("AWAY", ...reason ? [reason] : []),
  },
  invite: {
    usage: "nick",
    help: "Invite someone to this channel",
    run: (typed, nick) => sendAsTyped(typed, `INVITE ${nick} ${typed.conversation.name}`),
  },
  kick: {
    usage: "nick [reason]",
    help: "Remove someone from this channel",
    run: ({ chat, conversation }, _all, nick, why) => kick(chat, conversation.name, nick, why),
  },
  ban: {
    usage: "nick [reason]",
    help: "Remove someone, and keep them out",
    run: ({ chat, conversation }, _all, nick, why) => ban(chat, conversation.name, nick, why),
  },
  mode: {
    usage: "[modes]",
    help: "Show or change this channel's modes",
    run: (typed, all) =>
      sendAsTyped(typed, `MODE ${/^[+-]|^$/.test(all) ? typed.conversation.name : ""} ${all}`),
  },
  whois: {
    usage: "nick",
    help: "Show what the server knows of someone",
    run: (typed, nick) => sendAsTyped(typed, `WHOIS ${nick}`),
  },
  quote: { usage: "line", help: "Send a line of IRC as it is", run: sendAsTyped },
  help: {
    usage: "[command]",
    help: "List these commands, or ask the server about one of its own",
    run(typed, topic) {
      if (topic) return sendAsTyped(typed, `HELP ${topic}`);
      return show(typed, SLASH_SUGGESTIONS.map(({ label, hint }) => `${label}: ${hint}`));
    },
  },
}));

const ALIASES = new Map([["part", "leave"], ["close", "leave"], ["query", "msg"], ["j", "join"]]);

/** The commands, for completion. */
export const SLASH_SUGGESTIONS: readonly Suggestion[] = [...COMMANDS].map((
  [name, { usage, help }],
) => ({ text: `/${name} `, label: `/${name} ${usage}`.trim(), hint: help }));

/** Whether a text is a command. Two slashes, or a path such as `/etc/hosts`, start a message. */
export function isCommand(text: string): boolean {
  return /^\/[a-z]+(\s|$)/i.test(text);
}

/** Sends what was typed, or runs it if it is a command. One that is not known goes to the server. */
export async function submit(typed: Typed, text: string): Promise<void> {
  const { chat, conversation, replyTo } = typed;
  if (!isCommand(text)) {
    if (conversation.kind === "server") throw new Refusal("USAGE", "Only commands work here");
    // What is said to a service may be a password, in which every character counts.
    const isVerbatim = isServiceName(conversation.name);
    const marked = isVerbatim ? text : encodeMarks(text.replace(/^\/\//, "/"));
    return say(chat, { target: conversation.name, text: marked, replyTo });
  }
  const [, given = "", all = "", first = "", rest = ""] = /^\/(\S+)\s*((\S*)\s*(.*))$/s.exec(text)!;
  const name = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase();
  const command = COMMANDS.get(name);
  if (!command) return await sendAsTyped(typed, text.slice(1));
  if (!first && /^[^[]/.test(command.usage)) {
    throw new Refusal("USAGE", `Use it so: /${name} ${command.usage}`);
  }
  await command.run(typed, all, first, rest);
}

async function sendAsTyped(typed: Typed, text: string): Promise<void> {
  const { command = "", params = [] } = parseMessage(text) ?? {};
  const lines = await typed.chat.request(command, ...params);
  const isReply = ({ command }: Line) => /^(\d+|NOTE|WARN|NOTICE)$/.test(command);
  show(typed, lines.filter(isReply).map(replyText));
}

function show({ chat, conversation: { name } }: Typed, lines: readonly string[]): void {
  if (lines.length) chat.dispatch({ kind: "info", name, text: lines.join("\n"), time: Date.now() });
}
