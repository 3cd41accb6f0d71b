import type { ByteString } from "../../../protocol/bytes.ts";
import type { Folded } from "../../../protocol/fold_case.ts";
import { CHANNEL_MODE } from "../../../protocol/modes.ts";
import {
  type Channel,
  HISTORY_POLICY,
  historyPolicy,
  isRegistered,
  REGISTERED_IN,
} from "../../../state/channel.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import type { ChannelRegistration } from "../../../store/registrations.ts";

/**
 * What a registration puts on its channel: the setting that keeps it while it is empty, mode `r`,
 * and the policy for history. The core, other features and other servers know only these.
 */
export class Marks {
  readonly #name: ByteString;

  /** `realm` stands for this server's database. Each database has a mark of its own. */
  constructor(private readonly live: LiveNetwork, realm: ByteString) {
    this.#name = REGISTERED_IN + realm;
  }

  /** A channel that format 1 has stored has no settings. */
  has({ settings = [] }: Partial<Pick<Channel, "settings">>): boolean {
    return settings.some(({ add, name }) => add && name === this.#name);
  }

  hasForeign({ settings }: Channel): boolean {
    return isRegistered({ settings: settings.filter(({ name }) => name !== this.#name) });
  }

  isComplete(channel: Channel): boolean {
    return this.has(channel) && channel.modes.includes(CHANNEL_MODE.registered);
  }

  /** Keeps a channel, and shows nothing of that to clients. */
  reserve(key: Folded): void {
    this.#set(key, this.#name, "");
  }

  /** Marks a registration's channel, and creates it if need be. */
  put({ key, name, history }: ChannelRegistration): void {
    const { live } = this;
    const channel = live.network().channels.get(key);
    if (channel && this.isComplete(channel) && historyPolicy(channel) === history) return;
    if (!channel) {
      const mark = { name: this.#name, add: true, value: "", setter: "", time: 0 };
      const settings = [{ ...mark, version: live.version() }];
      live.commit({ kind: "openChannel", name, saved: { modes: "", settings } });
    }
    this.reserve(key);
    this.#setMode(key, true);
    this.#set(key, HISTORY_POLICY, history === "all" ? undefined : history);
  }

  /** Ends the channel if it is empty. The policy stays, so that no hidden history comes to light. */
  remove(key: Folded): void {
    const channel = this.live.network().channels.get(key);
    if (!channel || !this.has(channel)) return;
    if (!this.hasForeign(channel)) this.#setMode(key, false);
    this.#set(key, this.#name, undefined);
  }

  #set(channel: Folded, name: ByteString, value: ByteString | undefined): void {
    this.live.commit({ kind: "channelSetting", by: THIS_SERVER, channel, name, value });
  }

  #setMode(channel: Folded, add: boolean): void {
    const changes = [{ add, mode: CHANNEL_MODE.registered }];
    this.live.commit({ kind: "channelModes", by: THIS_SERVER, channel, changes });
  }
}

/** Takes every database's mark off a channel. A server that still has it registered marks it again. */
export function removeAllMarks(live: LiveNetwork, { key: channel, settings }: Channel): void {
  const by = THIS_SERVER;
  const changes = [{ add: false, mode: CHANNEL_MODE.registered }];
  live.commit({ kind: "channelModes", by, channel, changes });
  for (const { name } of settings.filter(({ name }) => name.startsWith(REGISTERED_IN))) {
    live.commit({ kind: "channelSetting", by, channel, name, value: undefined });
  }
}
