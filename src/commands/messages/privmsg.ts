import type { ByteString } from "../../protocol/bytes.ts";
import { isCtcpRequest } from "../../protocol/ctcp.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { clientOnlyTags } from "../../protocol/tags.ts";
import type { SpeechCommand } from "../../state/event.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { say } from "./say.ts";

export const privmsg = command({
  name: "PRIVMSG",
  params: { min: 0, max: 2 },
  help: "PRIVMSG <target>[,...] <text>\n" +
    "Send a message. A target is a channel, a nick, nick!user@host, user@server, user%host\n" +
    "or user%host@server. With a rank's prefix, as in @#channel, only that rank and above hear it.\n" +
    "IRC operators may also write to $server-mask and #host-mask.",
  run: (context, [targets, text]) => speak(context, "PRIVMSG", targets, text),
});

export const notice = command({
  name: "NOTICE",
  params: { min: 0, max: 2 },
  silent: true,
  help:
    "NOTICE <target>[,...] <text>\nLike PRIVMSG, but nothing ever answers it, not even an error.",
  run: (context, [targets, text]) => speak({ ...context, reply() {} }, "NOTICE", targets, text),
});

export const tagmsg = command({
  name: "TAGMSG",
  params: { min: 0, max: 1 },
  help: "TAGMSG <target>[,...]\nSend only client tags, to those who have message-tags.",
  run: (context, [targets]) => speak(context, "TAGMSG", targets, ""),
});

export const squery = command({
  name: "SQUERY",
  params: { min: 0, max: 2 },
  help: "SQUERY <service>[,...] <text>\nLike PRIVMSG, but it reaches a real service or nobody.",
  run: (context, [targets, text]) => speak(context, "SQUERY", targets, text),
});

function speak(
  context: Context,
  command: SpeechCommand,
  targets: ByteString | undefined,
  text: ByteString = "",
): void {
  const { config, session, tags, reply } = context;
  if (!targets) return reply(errors.noRecipient(command));
  if (text === "" && command !== "TAGMSG") return reply(errors.noTextToSend());
  if (config.options.scrubCTCP && isCtcpRequest(text)) return;
  if (command !== "TAGMSG") session.lastSpoke = session.lastHeard;
  const clientTags = session.has("message-tags") ? clientOnlyTags(tags) : undefined;
  say(context, targets, { command, text, clientTags });
}
