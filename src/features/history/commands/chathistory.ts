import type { Context } from "../../../commands/context.ts";
import { fail } from "../../../commands/standard_replies.ts";
import { reduce } from "../../../delivery/announcement.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { type CapabilitySet, hasAllCapabilities } from "../../../protocol/capabilities.ts";
import { Failure } from "../../../protocol/failure.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import { LIMITS } from "../../../protocol/limits.ts";
import type { Message } from "../../../protocol/message.ts";
import { hasChannelPrefix, isValidNick } from "../../../protocol/names.ts";
import { findChannel } from "../../../state/network.ts";
import type { StoredEntry } from "../../../store/history_entry.ts";
import type { Anchor, Range } from "../../../store/history_query.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import { type HistoryAccess, STORE_IS_DOWN } from "../access.ts";
import { decodePayload } from "../payload.ts";
import { parsePoint } from "./anchors.ts";
import { sendBatch } from "./send_batch.ts";
import { listTargets } from "./targets.ts";

/** How many parameters follow each subcommand. The last is the limit. */
const ARITY = new Map(
  Object.entries({ LATEST: 3, BEFORE: 3, AFTER: 3, AROUND: 3, BETWEEN: 4, TARGETS: 3 }),
);

export async function chathistory(
  access: HistoryAccess,
  context: Context,
  [given = "*", ...params]: readonly ByteString[],
): Promise<void> {
  const verb = upperCase(given);
  const invalid = (text: ByteString, ...param: ByteString[]): void =>
    fail(context, "CHATHISTORY", new Failure("INVALID_PARAMS", text, verb, ...param));

  const arity = ARITY.get(verb);
  if (arity === undefined) return invalid("Unknown subcommand");
  if (params.length !== arity) return invalid(`It takes ${arity} parameters`);
  const count = params.pop()!;
  if (!/^\d+$/.test(count)) return invalid("Invalid limit", count);
  const limit = Math.min(Number(count) || Infinity, LIMITS.historyEntries);
  const target = verb === "TARGETS" ? "*" : params.shift()!;

  const points: Anchor[] = [];
  for (const param of verb === "LATEST" && params[0] === "*" ? [] : params) {
    const point = parsePoint(param);
    if (!point || (verb === "TARGETS" && "msgid" in point)) {
      return invalid("Invalid timestamp or message id", param);
    }
    points.push(point);
  }
  const [from, to] = points as [{ time: number }, { time: number }];
  const answer = verb === "TARGETS"
    ? listTargets(access, context, from.time, to.time, limit)
    : replay(access, context, verb, target, rangeOf(verb, from, to), limit);
  const storeIsDown = new Failure("MESSAGE_ERROR", STORE_IS_DOWN, verb, target);
  await answer.catch(whenStoreFails(() => fail(context, "CHATHISTORY", storeIsDown)));
}

function rangeOf(verb: string, anchor: Anchor, to: Anchor): Range {
  if (verb === "LATEST") return { kind: "latest", after: anchor };
  if (verb === "BETWEEN") return { kind: "between", from: anchor, to };
  return { kind: verb.toLowerCase() as "before" | "after" | "around", anchor };
}

async function replay(
  access: HistoryAccess,
  context: Context,
  verb: ByteString,
  target: ByteString,
  range: Range,
  limit: number,
): Promise<void> {
  const { network, session, user, capabilities } = context;
  const refuse = (reason: ByteString): void =>
    fail(context, "CHATHISTORY", new Failure("INVALID_TARGET", reason, verb, target));
  const events = session.has("draft/event-playback");
  const channel = findChannel(network(), target);
  const isPrivate = !hasChannelPrefix(target);

  if (isPrivate && !isValidNick(target)) return refuse("That is no channel or nick");
  if (isPrivate && user.accountId === undefined) return refuse("Private history needs an account");
  const readable = isPrivate
    ? await access.toPrivate(network(), user, target, events)
    : access.toChannel(user, channel, events);
  if (!readable && !isPrivate) return refuse("You are not in that channel");

  const entries = readable
    ? await access.history.query(readable.conversation, readable.view, range, limit)
    : [];
  // The user may have been kicked while the query waited, and must not read what followed.
  if (channel && !session.userIn(network())?.channels.includes(channel.key)) {
    return refuse("You are not in that channel");
  }
  const name = channel?.name ?? target;
  await sendBatch(context, ["chathistory", name], replayed(entries, capabilities));
}

function* replayed(
  entries: readonly StoredEntry[],
  capabilities: CapabilitySet,
): Generator<Message> {
  for (const entry of entries) {
    const announcement = decodePayload(entry);
    if (announcement && hasAllCapabilities(capabilities, announcement.needs)) {
      yield* reduce(announcement, capabilities);
    }
  }
}
