import type { Context } from "../../../commands/context.ts";
import { chargerOf } from "../../../commands/pace.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { formatTime } from "../../../protocol/stamp.ts";
import { channelsOf } from "../../../state/network.ts";
import { querySteps } from "../../../store/history.ts";
import type { HistoryAccess } from "../access.ts";
import { sendBatch } from "./send_batch.ts";

interface Target {
  readonly name: ByteString;
  /** Of the latest message. */
  readonly time: number;
}

/** CHATHISTORY TARGETS. The limit counts from `from`, which may be the later time. */
export async function listTargets(
  access: HistoryAccess,
  context: Context,
  from: number,
  to: number,
  limit: number,
): Promise<void> {
  const { config, network, user } = context;
  const { history } = access;
  const charge = chargerOf(context);
  const found: Target[] = [];
  for (const channel of channelsOf(network(), user)) {
    const { conversation, view } = access.toChannel(user, channel, false)!;
    const time = await history.latestTime(conversation, view);
    charge(querySteps(1));
    if (time) found.push({ name: channel.name, time });
  }
  const [start, end] = [Math.min(from, to), Math.max(from, to)];
  if (user.accountId) {
    const peers = await history.correspondents(user.accountId, start);
    charge(querySteps(peers.length));
    found.push(...peers);
  }

  // A guest and an account may have had the same name. It counts once, with the later time.
  const byName = new Map(found.sort(byTime).map((target) => [foldCase(target.name), target]));
  const all = [...byName.values()].filter(({ time }) => time > start && time < end).sort(byTime);
  const lines = (from < to ? all.slice(0, limit) : all.slice(-limit)).map(({ name, time }) => ({
    source: config.global.name,
    command: "CHATHISTORY",
    params: ["TARGETS", name, formatTime(time)],
    bare: true,
  }));
  await sendBatch(context, ["draft/chathistory-targets"], lines, all.length <= limit);
}

function byTime(one: Target, other: Target): number {
  return one.time - other.time;
}
