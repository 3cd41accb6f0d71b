import type { Context } from "../../../commands/context.ts";
import { askWithBothHosts } from "../../../commands/own_hosts.ts";
import { mayShow, refuseContact } from "../../../commands/screening.ts";
import { fail } from "../../../commands/standard_replies.ts";
import type { Config } from "../../../config/config.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { hasChannelPrefix, isValidNick } from "../../../protocol/names.ts";
import * as errors from "../../../protocol/numerics/errors.ts";
import { ALL_RANKS, holdsAtLeast, RANK, type Rank } from "../../../protocol/ranks.ts";
import { overridesRanks } from "../../../rules/moderating.ts";
import { refuseChannelMessage, refusePrivateMessage } from "../../../rules/speaking.ts";
import type { Channel } from "../../../state/channel.ts";
import type { Redaction } from "../../../state/event.ts";
import { findChannel, findUser } from "../../../state/network.ts";
import type { User } from "../../../state/user.ts";
import type { StoredEntry } from "../../../store/history_entry.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import { type HistoryAccess, privateView, STORE_IS_DOWN } from "../access.ts";
import { decodePayload } from "../payload.ts";
import { connectionToken } from "../recorder.ts";

/** The commands whose lines can be erased. */
export const REDACTABLE = ["PRIVMSG", "NOTICE", "TAGMSG"];

const INVALID_TARGET = new Failure("INVALID_TARGET", "You can't erase messages there");
const UNKNOWN_MSGID = new Failure("UNKNOWN_MSGID", "There is no such message");
const REDACT_FORBIDDEN = new Failure("REDACT_FORBIDDEN", "You may not erase that message");

/** REDACT. The message is erased on disk before anyone is told. */
export async function redact(
  access: HistoryAccess,
  context: Context,
  [target, msgid, reason, surplus]: readonly ByteString[],
): Promise<void> {
  if (!target || !msgid || surplus !== undefined) {
    return context.reply(errors.needMoreParams("REDACT"));
  }
  const erase = hasChannelPrefix(target) ? eraseInChannel : eraseInPrivate;
  const refusal = await erase(access, context, { target, msgid, reason })
    .catch(whenStoreFails(() => new Failure("INTERNAL_ERROR", STORE_IS_DOWN)));
  if (refusal === INVALID_TARGET) fail(context, "REDACT", refusal.about(target));
  else if (refusal) fail(context, "REDACT", refusal.about(target, msgid));
}

async function eraseInChannel(
  access: HistoryAccess,
  context: Context,
  request: Redaction,
): Promise<Failure | void> {
  const { config, network, user, commit } = context;
  const channel = findChannel(network(), request.target);
  const readable = access.toChannel(user, channel, true);
  if (!channel || !readable) return INVALID_TARGET;
  const entry = await access.history.find(readable.conversation, readable.view, request.msgid);
  if (!entry) return UNKNOWN_MSGID;

  const isSpeech = REDACTABLE.includes(decodePayload(entry)?.message.command ?? "");
  if (!isSpeech || !(mayEraseAny(user, channel, config) || isSentBy(entry, user))) {
    return REDACT_FORBIDDEN;
  }
  const reason = reasonForChannel(context, channel, request.reason);
  if (context.session.closed) return;
  if (!await access.history.redact(readable.conversation, entry.msgid)) return UNKNOWN_MSGID;

  const least = leastRankOf(entry);
  // A message from an ngIRCd gets an id on each server. Clients here may know it by another id than
  // the stored one, so both are announced.
  for (const msgid of new Set([request.msgid, entry.msgid])) {
    commit({ kind: "redact", by: user.id, redaction: { ...request, msgid, reason, least } });
  }
}

async function eraseInPrivate(
  access: HistoryAccess,
  context: Context,
  request: Redaction,
): Promise<Failure | void> {
  const { network, user, commit } = context;
  const { target, msgid } = request;
  if (!isValidNick(target)) return INVALID_TARGET;
  for (const conversation of await access.conversationsWith(network(), user, target)) {
    const entry = await access.history.find(conversation, privateView(true), msgid);
    if (!entry) continue;
    // A guest must not learn that an earlier holder of the nick had a message with this id.
    if (!isSentBy(entry, user)) return user.accountId ? REDACT_FORBIDDEN : UNKNOWN_MSGID;
    const holder = findUser(network(), target);
    const isPeer = holder && access.parties.of(holder).id === conversation.parties[1].id;
    const reason = reasonForUser(context, holder, request);
    if (context.session.closed) return;
    if (!await access.history.redact(conversation, msgid)) break;
    return commit({
      kind: "redact",
      by: user.id,
      redaction: { ...request, reason },
      user: isPeer ? holder.id : undefined,
    });
  }
  return UNKNOWN_MSGID;
}

/**
 * The reason, unless it would be refused as a message to the channel. The message is erased either
 * way, unless a filter ends the session.
 */
export function reasonForChannel(
  context: Context,
  channel: Channel,
  text: ByteString | undefined,
): ByteString | undefined {
  const isShown = text &&
    !askWithBothHosts(
      context,
      (it) => refuseChannelMessage(it, channel, { command: "NOTICE", text }),
    ) &&
    mayShow(context, { kind: "channel", text, target: channel.name, channel });
  return isShown ? text : undefined;
}

/** Like `reasonForChannel`, for a private message. */
function reasonForUser(
  context: Context,
  recipient: User | undefined,
  { target, reason: text }: Redaction,
): ByteString | undefined {
  const { user: sender } = context;
  if (!text || (recipient && refusePrivateMessage(sender, recipient))) return undefined;
  if (!mayShow(context, { kind: "private", text, target, recipient })) return undefined;
  const isRefused = recipient && refuseContact(context, { sender, recipient, command: "REDACT" });
  return isRefused ? undefined : text;
}

/** Whether a user may erase what others have said in a channel. */
export function mayEraseAny(user: User, channel: Channel, config: Config): boolean {
  return holdsAtLeast(channel.members.get(user.id), RANK.halfOp) || overridesRanks(user, config);
}

/** The lowest rank that was sent a STATUSMSG. Undefined for a message to all. */
export function leastRankOf({ leastRank }: StoredEntry): Rank | undefined {
  return leastRank ? ALL_RANKS.at(-leastRank) as Rank : undefined;
}

/** Whether an entry is from a user's account, or from the same guest of this server. */
export function isSentBy({ sender }: StoredEntry, user: User): boolean {
  return sender !== undefined && (sender === user.accountId || sender === connectionToken(user));
}
