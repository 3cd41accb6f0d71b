import type { ByteString } from "../../protocol/bytes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { SpeechCommand } from "../../state/event.ts";
import { command, type Result } from "../command.ts";
import type { Context } from "../context.ts";
import { relayedTags, speak } from "./speak.ts";

export const privmsg = command({
  name: "PRIVMSG",
  params: { min: 0, max: 2 },
  help: "PRIVMSG <target>[,...] <text>\n" +
    "Send a message. A target is a channel, a nick, nick!user@host, user@server, user%host\n" +
    "or user%host@server. With a rank's prefix, as in @#channel, only that rank and above hear it.\n" +
    'IRC operators with the privilege "announce" may also write to $server-mask and #host-mask.',
  run: (context, [targets, text]) => sendLine(context, "PRIVMSG", targets, text),
});

export const notice = command({
  name: "NOTICE",
  params: { min: 0, max: 2 },
  silent: true,
  help:
    "NOTICE <target>[,...] <text>\nLike PRIVMSG, but nothing ever answers it, not even an error.",
  run: (context, [targets, text]) => sendLine(context, "NOTICE", targets, text),
});

export const tagmsg = command({
  name: "TAGMSG",
  params: { min: 0, max: 1 },
  help: "TAGMSG <target>[,...]\nSend only client tags, to those who have message-tags.",
  run: (context, [targets]) => sendLine(context, "TAGMSG", targets, ""),
});

export const squery = command({
  name: "SQUERY",
  params: { min: 0, max: 2 },
  help: "SQUERY <service>[,...] <text>\n" +
    "Like PRIVMSG, but it is delivered only to a service.",
  run: (context, [targets, text]) => sendLine(context, "SQUERY", targets, text),
});

function sendLine(
  context: Context,
  command: SpeechCommand,
  targets: ByteString | undefined,
  text: ByteString = "",
): Result {
  if (targets && (text !== "" || command === "TAGMSG")) {
    return speak(context, targets, { command, text, clientTags: relayedTags(context) });
  }
  if (command !== "NOTICE") {
    context.reply(targets ? errors.noTextToSend() : errors.noRecipient(command));
  }
}
