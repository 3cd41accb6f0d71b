import type { Context } from "../../commands/context.ts";
import { failing } from "../../commands/failing.ts";
import { reduce } from "../../delivery/announcement.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { CapabilitySet } from "../../protocol/capabilities.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Message } from "../../protocol/message.ts";
import { hasChannelPrefix, isValidNick } from "../../protocol/names.ts";
import { findChannel } from "../../state/network.ts";
import type { StoredEntry } from "../../store/history_entry.ts";
import type { Anchor, Range } from "../../store/history_query.ts";
import type { Access } from "./access.ts";
import { decodePayload } from "./payload.ts";
import { parsePoint } from "./points.ts";
import { sendBatch } from "./send_batch.ts";
import { STORE_IS_DOWN, whenStoreFails } from "./store_failure.ts";
import { listTargets } from "./targets.ts";

/** How many parameters follow each subcommand. The last is the limit. */
const ARITY = new Map(
  Object.entries({ LATEST: 3, BEFORE: 3, AFTER: 3, AROUND: 3, BETWEEN: 4, TARGETS: 3 }),
);

export async function chathistory(
  access: Access,
  context: Context,
  [given = "*", ...params]: readonly ByteString[],
): Promise<void> {
  const verb = upperCase(given);
  const fail = failing(context, "CHATHISTORY");
  const invalid = (...rest: ByteString[]): void => fail("INVALID_PARAMS", verb, ...rest);

  const arity = ARITY.get(verb);
  if (arity === undefined) return invalid("Unknown subcommand");
  if (params.length !== arity) return invalid(`It takes ${arity} parameters`);
  const count = params.pop()!;
  if (!/^\d+$/.test(count)) return invalid(count, "Invalid limit");
  const limit = Math.min(Number(count) || Infinity, LIMITS.historyEntries);
  const target = verb === "TARGETS" ? "*" : params.shift()!;

  const points: Anchor[] = [];
  for (const param of verb === "LATEST" && params[0] === "*" ? [] : params) {
    const point = parsePoint(param);
    if (!point || (verb === "TARGETS" && "msgid" in point)) {
      return invalid(param, "Invalid timestamp or message id");
    }
    points.push(point);
  }
  const [from, to] = points as [{ time: number }, { time: number }];
  const answer = verb === "TARGETS"
    ? listTargets(access, context, from.time, to.time, limit)
    : replay(access, context, verb, target, rangeOf(verb, from, to), limit);
  await answer.catch(whenStoreFails(() => fail("MESSAGE_ERROR", verb, target, STORE_IS_DOWN)));
}

function rangeOf(verb: string, anchor: Anchor, to: Anchor): Range {
  if (verb === "LATEST") return { kind: "latest", after: anchor };
  if (verb === "BETWEEN") return { kind: "between", from: anchor, to };
  return { kind: verb.toLowerCase() as "before" | "after" | "around", anchor };
}

async function replay(
  access: Access,
  context: Context,
  verb: ByteString,
  target: ByteString,
  range: Range,
  limit: number,
): Promise<void> {
  const { network, session, user, capabilities } = context;
  const refuse = (reason: ByteString): void =>
    failing(context, "CHATHISTORY")("INVALID_TARGET", verb, target, reason);
  const events = session.has("draft/event-playback");
  const channel = findChannel(network(), target);
  const isPrivate = !hasChannelPrefix(target);

  if (isPrivate && !isValidNick(target)) return refuse("That is no channel or nick");
  if (isPrivate && user.accountId === undefined) return refuse("Private history needs an account");
  const opening = isPrivate
    ? await access.toPrivate(network(), user, target, events)
    : access.toChannel(user, channel, events);
  if (!opening && !isPrivate) return refuse("You are not in that channel");

  const entries = opening
    ? await access.history.query(opening.conversation, opening.view, range, limit)
    : [];
  // What was said after a KICK may have been written while the query waited.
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
    if (announcement && (capabilities & announcement.needs) === announcement.needs) {
      yield* reduce(announcement, capabilities);
    }
  }
}
