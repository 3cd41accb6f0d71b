import type { Context } from "../../../commands/context.ts";
import { chargerOf } from "../../../commands/pace.ts";
import { fail } from "../../../commands/standard_replies.ts";
import { reduce } from "../../../delivery/announcement.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { hasAllCapabilities } from "../../../protocol/capabilities.ts";
import { Failure } from "../../../protocol/failure.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import { LIMITS } from "../../../protocol/limits.ts";
import { hasChannelPrefix, isValidNick } from "../../../protocol/names.ts";
import { findChannel } from "../../../state/network.ts";
import type { StoredEntry } from "../../../store/history_entry.ts";
import type { Anchor, Range } from "../../../store/history_request.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import { type HistoryAccess, STORE_IS_DOWN } from "../access.ts";
import { decodePayload } from "../payload.ts";
import { parsePoint } from "./anchors.ts";
import { sendBatch } from "./send_batch.ts";
import { listTargets } from "./targets.ts";

const NOT_A_MEMBER = "You are not in that channel";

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
  const { network, session, capabilities } = context;
  const refuse = (reason: ByteString): void =>
    fail(context, "CHATHISTORY", new Failure("INVALID_TARGET", reason, verb, target));
  const events = session.has("draft/event-playback");
  const channel = findChannel(network(), target);
  const isChannel = hasChannelPrefix(target);
  const source = isChannel
    ? access.channelSource(context.user, channel, events)
    : await access.privateSource(network(), context.user, target, events);
  if (!source) return refuse(isChannel ? NOT_A_MEMBER : "Private history needs an account");
  // TARGETS may list an account from PAM or services whose name is no valid nick.
  if (source.conversations.length === 0 && !isValidNick(target)) {
    return refuse("That is no channel or nick");
  }

  const accepts = (entry: StoredEntry): boolean => {
    const announcement = decodePayload(entry);
    return announcement !== undefined && hasAllCapabilities(capabilities, announcement.needs);
  };
  const request = { ...source, range, limit, accepts, charge: chargerOf(context) };
  const { entries, isLast } = await access.history.page(request);
  // The user may have been kicked while the query waited, and must not read what followed.
  if (channel && !session.userIn(network())?.channels.includes(channel.key)) {
    return refuse(NOT_A_MEMBER);
  }
  const lines = entries.values().flatMap((entry) => reduce(decodePayload(entry)!, capabilities));
  await sendBatch(context, ["chathistory", source.name], lines, isLast);
}
