import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { distinctNames } from "../../protocol/lists.ts";
import { hasWildcard } from "../../protocol/masks.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { refuseChannelMessage, refusePrivateMessage } from "../../rules/speaking.ts";
import type { Speech } from "../../state/event.ts";
import { isOperator, type User } from "../../state/user.ts";
import type { Context } from "../context.ts";
import { paceTargets } from "../pace.ts";
import { type ChannelTarget, findChannelTarget, findUserTarget } from "./targets.ts";

/** Says something to each of a comma-separated list of targets, once. */
export function say(context: Context, list: ByteString, speech: Speech): void {
  if (!list.includes(",")) return sayTo(context, list, speech);
  const targets = distinctNames(list);
  if (targets.length === 0) return context.reply(errors.noRecipient(speech.command));
  paceTargets(context, targets.length);
  for (const target of targets.slice(0, LIMITS.messageTargets)) sayTo(context, target, speech);
  const surplus = targets[LIMITS.messageTargets];
  if (surplus !== undefined) context.reply(errors.tooManyTargets(surplus));
}

function sayTo(context: Context, target: ByteString, speech: Speech): void {
  const { network, user, reply } = context;
  if (speech.command === "SQUERY") {
    const service = findUserTarget(network(), user, target);
    if (!service?.service) return reply(errors.noSuchNick(target));
    return sayToUser(context, service, speech);
  }
  const channel = findChannelTarget(network(), target);
  if (channel) return sayToChannel(context, channel, speech);
  if (/^[#$].*\./s.test(target)) return sayToMask(context, target, speech);
  const recipient = findUserTarget(network(), user, target);
  if (recipient) sayToUser(context, recipient, speech);
  else reply(errors.noSuchNick(target));
}

function sayToChannel(context: Context, target: ChannelTarget, speech: Speech): void {
  const { user, reply, commit } = context;
  const { channel, least } = target;
  const refusal = refuseChannelMessage(user, channel, speech);
  if (refusal) return reply(refusal);
  commit({ kind: "sayToChannel", by: user.id, channel: channel.key, speech, least });
}

function sayToUser({ user, reply, commit }: Context, recipient: User, speech: Speech): void {
  const refusal = refusePrivateMessage(user, recipient);
  if (refusal) return reply(refusal);
  if (recipient.away !== undefined && speech.command === "PRIVMSG") {
    reply(replies.away(recipient.nick, recipient.away));
  }
  commit({ kind: "sayToUser", by: user.id, user: recipient.id, speech });
}

function sayToMask({ user, reply, commit }: Context, mask: ByteString, speech: Speech): void {
  if (!isOperator(user)) return reply(errors.noPrivileges());
  if (hasWildcard(mask.slice(mask.lastIndexOf(".")))) return reply(errors.wildTopLevel(mask));
  commit({ kind: "sayToMask", by: user.id, mask, speech });
}
