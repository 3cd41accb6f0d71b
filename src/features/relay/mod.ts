import { command, type Result } from "../../commands/command.ts";
import type { Context } from "../../commands/context.ts";
import type { Feature } from "../../commands/feature.ts";
import { relayedTags, speak } from "../../commands/messages/speak.ts";
import { usePrivilege } from "../../commands/privileges.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { holdsAtLeast, RANK } from "../../protocol/ranks.ts";
import {
  isRelayedName,
  MAX_RELAYED_NAME_BYTES,
  RELAY_SEPARATOR,
} from "../../protocol/relayed_names.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";

const NO_RANK = new Failure("PRIVS_NEEDED", "Only a channel operator can relay messages");
const BLANK = new Failure("BLANK_MSG", "The message is empty");
const INVALID_NAME = new Failure(
  "INVALID_NICK",
  `Give a name such as alice${RELAY_SEPARATOR}discord, of up to ${MAX_RELAYED_NAME_BYTES} characters`,
);

/** `draft/relaymsg`. It is only a command: the message then goes the way of any other. */
export const relay: Feature = {
  name: "Bridges",
  isOn: () => true,
  demand: {},
  load: () => Promise.resolve({ start: () => ({}) }),
  capabilities: { "draft/relaymsg": () => RELAY_SEPARATOR },
  commands: [
    command({
      name: "RELAYMSG",
      params: { min: 3, max: 3 },
      help: "RELAYMSG <channel> <name>/<network> <text>\n" +
        "For bridges: say something under the name of someone on another network. You must be a\n" +
        "channel operator. Bans, mutes and slow mode treat the name as a member without a rank.",
      run: (context, [channel, name, text]) => relayMessage(context, channel, name, text),
    }),
  ],
};

function relayMessage(
  context: Context,
  target: ByteString,
  relayedName: ByteString,
  text: ByteString,
): Result {
  const { config, network, user, reply } = context;
  const channel = findVisibleChannel(network(), user, target, config);
  if (!channel) return reply(errors.noSuchChannel(target));
  const mayRelay = holdsAtLeast(channel.members.get(user.id), RANK.op) ||
    usePrivilege(context, "channels", `RELAYMSG ${channel.name}`);
  if (!mayRelay) return fail(context, "RELAYMSG", NO_RANK);
  if (!isRelayedName(relayedName)) return fail(context, "RELAYMSG", INVALID_NAME);
  if (text === "") return fail(context, "RELAYMSG", BLANK);
  const clientTags = relayedTags(context);
  return speak(context, channel.name, { command: "PRIVMSG", text, clientTags, relayedName });
}
