import type { Context } from "../../commands/context.ts";
import { failing } from "../../commands/failing.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { hasChannelPrefix, isValidNick } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { ALL_RANKS, holdsAtLeast, type Rank } from "../../protocol/ranks.ts";
import { overridesRanks } from "../../rules/moderating.ts";
import type { Redaction } from "../../state/event.ts";
import { findChannel, findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import type { StoredEntry } from "../../store/history_entry.ts";
import type { Access } from "./access.ts";
import { decodePayload } from "./payload.ts";
import { connectionToken } from "./recorder.ts";
import { STORE_IS_DOWN, whenStoreFails } from "./store_failure.ts";

const REDACTABLE = ["PRIVMSG", "NOTICE", "TAGMSG"];

const REFUSALS = {
  UNKNOWN_MSGID: "There is no such message",
  REDACT_FORBIDDEN: "You may not erase that message",
  INTERNAL_ERROR: STORE_IS_DOWN,
} as const;

type Refusal = keyof typeof REFUSALS | "INVALID_TARGET";

/** The message is erased durably before anyone is told. */
export async function redact(
  access: Access,
  context: Context,
  [target, msgid, reason, surplus]: readonly ByteString[],
): Promise<void> {
  if (!target || !msgid || surplus !== undefined) {
    return context.reply(errors.needMoreParams("REDACT"));
  }
  const erase = hasChannelPrefix(target) ? eraseInChannel : eraseInPrivate;
  const refusal = await erase(access, context, { target, msgid, reason })
    .catch(whenStoreFails((): Refusal => "INTERNAL_ERROR"));
  const fail = failing(context, "REDACT");
  if (refusal === "INVALID_TARGET") fail(refusal, target, "You can't erase messages there");
  else if (refusal) fail(refusal, target, msgid, REFUSALS[refusal]);
}

async function eraseInChannel(
  access: Access,
  { config, network, user, commit }: Context,
  request: Redaction,
): Promise<Refusal | void> {
  const channel = findChannel(network(), request.target);
  const opening = access.toChannel(user, channel, true);
  if (!channel || !opening) return "INVALID_TARGET";
  const entry = await access.history.find(opening.conversation, opening.view, request.msgid);
  if (!entry) return "UNKNOWN_MSGID";
  const moderates = holdsAtLeast(channel.members.get(user.id), "h") || overridesRanks(user, config);
  const isSpeech = REDACTABLE.includes(decodePayload(entry)?.message.command ?? "");
  if (!isSpeech || !(moderates || isSentBy(entry, user))) return "REDACT_FORBIDDEN";
  if (!await access.history.redact(opening.conversation, entry.msgid)) return "UNKNOWN_MSGID";

  const least = entry.leastRank ? ALL_RANKS.at(-entry.leastRank) as Rank : undefined;
  // A line from ngIRCd may have been seen under one id and stored under another.
  for (const msgid of new Set([request.msgid, entry.msgid])) {
    commit({ kind: "redact", by: user.id, redaction: { ...request, msgid, least } });
  }
}

async function eraseInPrivate(
  access: Access,
  { network, user, commit }: Context,
  request: Redaction,
): Promise<Refusal | void> {
  const { target, msgid } = request;
  if (!isValidNick(target)) return "INVALID_TARGET";
  for (const conversation of await access.conversationsWith(network(), user, target)) {
    const entry = await access.history.find(conversation, { rank: 0, events: true }, msgid);
    if (!entry) continue;
    // A guest doesn't even learn that an earlier holder of the nick had such a message.
    if (!isSentBy(entry, user)) return user.accountId ? "REDACT_FORBIDDEN" : "UNKNOWN_MSGID";
    if (!await access.history.redact(conversation, msgid)) break;
    const holder = findUser(network(), target);
    const isPeer = holder && access.parties.of(holder).id === conversation.parties[1].id;
    return commit({
      kind: "redact",
      by: user.id,
      redaction: request,
      user: isPeer ? holder.id : undefined,
    });
  }
  return "UNKNOWN_MSGID";
}

function isSentBy({ sender }: StoredEntry, user: User): boolean {
  return sender !== undefined && (sender === user.accountId || sender === connectionToken(user));
}
