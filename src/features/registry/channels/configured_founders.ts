import type { FeatureHost } from "../../../commands/feature.ts";
import { toText } from "../../../protocol/bytes.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { historyPolicy } from "../../../state/channel.ts";
import type { Accounts } from "../../../store/accounts.ts";
import type { RegisteredChannels } from "./registered_channels.ts";

/** Gives each `[Channel]` with a `Founder` to that account, the first time that it is named. */
export async function applyFounders(
  { config, live, log }: Pick<FeatureHost, "config" | "live" | "log">,
  accounts: Accounts,
  channels: RegisteredChannels,
): Promise<void> {
  const blocks = config.channels.filter(({ founder }) => founder !== "");
  // Of several blocks for one channel, the last holds.
  for (const [key, { name, founder }] of new Map(blocks.map((it) => [foldCase(it.name), it]))) {
    const account = await accounts.find(foldCase(founder));
    const what = toText(`The "Founder" of ${name}, ${founder},`);
    if (!account) {
      log.warn(`${what} has no account. Make it with "denircd account add", and reload`);
      continue;
    }
    const isNew = await channels.change(key, async (store) => {
      const channel = live.network().channels.get(key);
      const history = channel ? historyPolicy(channel) : "all";
      return await store.assignOnce({ key, name, founder: account.id, history }, foldCase(founder));
    });
    if (isNew) log.info(`${what} has been given the channel`);
    else if (channels.get(key)?.founder !== account.id) {
      log.info(`${what} has had the channel before. "denircd channel transfer" gives it back`);
    }
  }
}
