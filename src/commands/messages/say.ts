import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { distinctNames } from "../../protocol/lists.ts";
import { hasWildcard } from "../../protocol/masks.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { isServiceName } from "../../protocol/service_names.ts";
import { refuseChannelMessage, refusePrivateMessage } from "../../rules/speaking.ts";
import type { Speech } from "../../state/event.ts";
import type { Walk } from "../../state/slices.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Result } from "../command.ts";
import type { Context } from "../context.ts";
import { paceTargets, runCharged } from "../pace.ts";
import { usePrivilege } from "../privileges.ts";
import { mayShow, refuseContact } from "../screening.ts";
import { findServiceTarget } from "../services/directory.ts";
import { sayToService } from "../services/say_to_service.ts";
import {
  type ChannelTarget,
  findChannelTarget,
  findUserTarget,
  needsSearch,
  searchUserTargets,
} from "./targets.ts";

/** Finds a list, a search or a rank's prefix. Nearly every message has none of them. */
const COSTLY_TARGET = /[,@%]|^[~&+][#&+]/;

/** Says something to each of a comma-separated list of targets, once. */
export function say(context: Context, list: ByteString, speech: Speech): Result {
  if (!COSTLY_TARGET.test(list)) return sayTo(context, list, speech);
  const targets = distinctNames(list);
  if (targets.length === 0) return context.reply(errors.noRecipient(speech.command));
  paceTargets(context, targets.length);
  return runCharged(context, sayToEach(context, servicesAlone(context, targets), speech));
}

/**
 * Refuses the other targets of a list that names a built-in service. The text may be a password,
 * and they would show it, store it or pass it on.
 */
function servicesAlone({ ircd, network, reply }: Context, targets: ByteString[]): ByteString[] {
  const isService = (target: ByteString): boolean =>
    findServiceTarget(ircd.features.services, target) !== undefined &&
    !findChannelTarget(network(), target);
  if (!targets.some(isService)) return targets;
  const other = targets.find((it) => !isService(it));
  if (other !== undefined) reply(errors.tooManyTargets(other));
  return targets.filter(isService);
}

/** What one target counts for: the rules of a channel may compare the sender with many masks. */
const STEPS_PER_TARGET = 32;

function* sayToEach(context: Context, all: readonly ByteString[], speech: Speech): Walk {
  const { network, session, reply } = context;
  const targets = all.slice(0, LIMITS.messageTargets);
  const searched = targets.filter((it) =>
    needsSearch(it) && !findChannelTarget(network(), it) && !isMaskTarget(it)
  );
  const found = yield* searchUserTargets(network(), context.user, searched);
  for (const target of targets) {
    // Counted ahead, so that a costly message is sent within a slice.
    yield STEPS_PER_TARGET + stepsForRanks(findChannelTarget(network(), target));
    // The walk may have paused, so the sender and the target are looked up again.
    const user = session.userIn(network());
    if (!user) return;
    const pending = sayTo({ ...context, user }, target, speech, found.get(target));
    if (pending) yield pending;
  }
  const surplus = all[LIMITS.messageTargets];
  if (surplus !== undefined) reply(errors.tooManyTargets(surplus));
}

/** `found` is whom a search has found for the target. */
function sayTo(context: Context, target: ByteString, speech: Speech, found?: UserId): Result {
  const { ircd, network, reply } = context;
  const isForService = speech.command === "SQUERY";
  if (!isForService) {
    const channel = findChannelTarget(network(), target);
    if (channel) return sayToChannel(context, channel, speech);
    if (isMaskTarget(target)) return sayToMask(context, target, speech);
  }
  // A built-in service comes first, since another server may have let a user take its nick.
  const service = findServiceTarget(ircd.features.services, target);
  if (service) return sayToService(context, service, speech);
  const recipient = found ? network().users.get(found) : findUserTarget(network(), target);
  if (!recipient && !isForService) return sayToAbsent(context, target, speech);
  if (!recipient || (isForService && !recipient.service)) return reply(errors.noSuchNick(target));
  // A server without accounts lets its users take these nicks, and they would be sent passwords.
  const isImpostor = context.config.accounts.enabled && !recipient.service &&
    isServiceName(recipient.nick);
  if (isImpostor) return reply(errors.noSuchNick(target));
  sayToUser(context, recipient, speech);
}

function sayToAbsent(context: Context, target: ByteString, speech: Speech): Result {
  const outgoing = { kind: "private", text: speech.text, target, speech } as const;
  // Clients go on sending passwords to services that are split off.
  if (!isServiceName(target.split(/[!@%]/, 1)[0]!) && !mayShow(context, outgoing)) return;
  for (const feature of context.ircd.features.active) {
    const taken = feature.takeMessage?.(context, target, speech);
    if (taken) return taken;
  }
  context.reply(errors.noSuchNick(target));
}

function isMaskTarget(target: ByteString): boolean {
  return /^[#$].*\./s.test(target);
}

/** A message to a rank takes a look at each member, wherever they are. */
function stepsForRanks(target: ChannelTarget | undefined): number {
  return target?.least ? target.channel.members.size : 0;
}

function sayToChannel(context: Context, target: ChannelTarget, speech: Speech): void {
  const { session, user, reply, commit } = context;
  const { channel, least } = target;
  const refusal = refuseChannelMessage(user, channel, speech) ??
    (session.hosts && refuseChannelMessage(session.withOwnHosts(user), channel, speech));
  if (refusal) return reply(refusal);
  const { text } = speech;
  if (!mayShow(context, { kind: "channel", text, target: channel.name, channel, speech })) return;
  commit({ kind: "sayToChannel", by: user.id, channel: channel.key, speech, least });
}

function sayToUser(context: Context, recipient: User, speech: Speech): void {
  const { user, reply, commit } = context;
  const refusal = refusePrivateMessage(user, recipient);
  if (refusal) return reply(refusal);
  const { nick: target, service } = recipient;
  const outgoing = { kind: "private", text: speech.text, target, recipient, speech } as const;
  // What is said to a service may be a password, so no feature sees it.
  if (!service && !isServiceName(target) && !mayShow(context, outgoing)) return;
  const refusals = refuseContact(context, { sender: user, recipient, command: speech.command });
  if (refusals) return refusals.forEach(reply);
  if (recipient.away !== undefined && speech.command === "PRIVMSG") {
    reply(replies.away(recipient.nick, recipient.away));
  }
  commit({ kind: "sayToUser", by: user.id, user: recipient.id, speech });
}

function sayToMask(context: Context, mask: ByteString, speech: Speech): void {
  const { user, reply, commit } = context;
  if (!usePrivilege(context, "announce", `${speech.command} ${mask}`)) {
    return reply(errors.noPrivileges());
  }
  if (hasWildcard(mask.slice(mask.lastIndexOf(".")))) return reply(errors.wildTopLevel(mask));
  commit({ kind: "sayToMask", by: user.id, mask, speech });
}
