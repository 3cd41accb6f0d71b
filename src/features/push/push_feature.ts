import type { Context } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import type { Announcement } from "../../delivery/announcement.ts";
import { line } from "../../delivery/envelope.ts";
import { render } from "../../delivery/render.ts";
import { loadTrust } from "../../net/tls/trust.ts";
import { parseAddressRange } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { CAP } from "../../protocol/capabilities.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { formatTime } from "../../protocol/stamp.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import { findUser, thisServer } from "../../state/network.ts";
import type { Notice } from "../../store/notice.ts";
import { markerKey } from "../../store/read_markers.ts";
import type { Store } from "../../store/store.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import type { Sender } from "./allowance.ts";
import { Outbox } from "./outbox.ts";
import { PushRequests, type PushSettings } from "./push_request.ts";
import { recipientsOf, type Said } from "./recipients.ts";
import { ShownNotifications } from "./shown.ts";
import { Subscribers } from "./subscribers.ts";
import { webpush } from "./webpush_command.ts";

type PushHost = Pick<
  FeatureHost,
  "clock" | "config" | "live" | "log" | "reportFault" | "sessions" | "store"
>;

/** The settings of each `[Push]` that is on and has been prepared. */
const prepared = new WeakMap<Config["push"], PushSettings>();

/** Reads the authorities, which a chroot would put out of reach. It connects to nothing. */
export async function prepare({ push, global }: Config): Promise<undefined> {
  if (!push.enabled) return;
  const hasEmail = /^[^\s<>@:]+@[^\s<>@]+$/.test(global.adminEMail);
  prepared.set(push, {
    trust: await loadTrust("CAFile", push.caFile),
    allowed: push.allowAddresses.flatMap((range) => parseAddressRange(range) ?? []),
    contact: push.contact || (hasEmail ? `mailto:${global.adminEMail}` : `https://${global.name}`),
  });
}

export async function start(host: PushHost): Promise<PushFeature> {
  const feature = new PushFeature(host, host.store!);
  await feature.loadSubscribers();
  return feature;
}

/**
 * Decides what is pushed to whom. In a network a message is pushed once: by the recipient's server,
 * or by the sender's if it is kept for an account that is offline.
 */
export class PushFeature implements RunningFeature {
  readonly publicKey: string;
  readonly outbox: Outbox;
  readonly #subscribers: Subscribers;
  readonly #shown = new ShownNotifications();

  constructor(private readonly host: PushHost, private readonly store: Store) {
    const requests = new PushRequests(store.push.signingSecret, host.clock);
    this.publicKey = requests.publicKey;
    this.outbox = new Outbox(host, store.push, requests, () => prepared.get(host.config.push));
    this.#subscribers = new Subscribers(() => host.live.network());
    store.subscribe((notice) => this.#onNotice(notice));
    store.markers.onAdvanced((account, key, time) => this.#onRead(account, key, time));
    store.accounts.onRemoved((account) => this.#shown.forget(account));
  }

  async loadSubscribers(): Promise<void> {
    for (const account of await this.store.push.accounts()) this.#subscribers.add(account);
  }

  webpush(context: Context, params: readonly ByteString[]): Promise<void> {
    return webpush(context, params, {
      subscriptions: this.store.push,
      allowed: prepared.get(context.config.push)!.allowed,
      onSubscribed: (account) => this.#subscribers.add(account),
    });
  }

  onChange(change: Change): void {
    if (change.kind === "saidToChannel") {
      if (this.#subscribers.areIn(change.channel.key)) this.#onSaid(change, change.channel);
    } else if (change.kind === "saidToUser") {
      if (this.#subscribers.has(change.user.accountId)) this.#onSaid(change);
    } else if (change.kind === "redacted") this.#onRedacted(change);
    else this.#subscribers.follow(change);
  }

  onKeptOffline(account: ByteString, kept: Announcement): void {
    if (!this.#subscribers.has(account)) return;
    const { nick, host } = splitUserMask(kept.message.source!);
    // The sender may have left while the quota was read.
    const sender = findUser(this.host.live.network(), nick) ??
      { account: undefined, address: undefined, host };
    this.#notify(account, sender, kept);
  }

  stop(): void {
    this.outbox.stop();
  }

  #onSaid(said: Said, channel?: Channel): void {
    const { config, live, sessions } = this.host;
    const { by } = said;
    if (!config.push.enabled || by.kind !== "user") return;
    const absent = recipientsOf(live.network(), said)
      .filter(({ id }) => sessions.byUser.get(id)?.isActive === false);
    let announcement: Announcement | undefined;
    for (const account of new Set(absent.map(({ accountId }) => accountId))) {
      if (!this.#subscribers.has(account)) continue;
      this.#notify(account, by, announcement ??= render(said)[0]!.announcement, channel);
    }
  }

  #notify(
    account: ByteString,
    sender: Sender,
    announcement: Announcement,
    channel?: Channel,
  ): void {
    const { stamp: { id: msgid, time }, message } = announcement;
    const secureOnly = channel?.modes.includes(CHANNEL_MODE.secureOnly) ?? false;
    const notification = { announcement, secureOnly, clears: false, about: msgid };
    if (!this.outbox.add(account, notification, sender)) return;
    const conversation = channel?.name ?? splitUserMask(message.source!).nick;
    const marker = markerKey(conversation, this.host.config.global.name);
    this.#shown.add({ account, msgid, time, conversation, marker, secureOnly });
  }

  #onRead(account: ByteString, key: ByteString, time: number): void {
    const latest = this.#shown.takeRead(account, key, time).at(-1);
    if (!latest) return;
    const { live } = this.host;
    const { conversation, secureOnly, msgid } = latest;
    const params = [conversation, `timestamp=${formatTime(time)}`];
    const extras = { bare: true, needs: CAP["draft/read-marker"] };
    const announcement = line(live.stamp(), thisServer(live.network()), "MARKREAD", params, extras);
    this.outbox.add(account, { announcement, secureOnly, clears: true, about: msgid });
  }

  #onRedacted(change: ChangeOf<"redacted">): void {
    // The reason is left out, because the account may have left the channel since.
    const redaction = { ...change.redaction, reason: undefined };
    const announcement = render({ ...change, redaction })[0]?.announcement;
    if (!announcement) return;
    for (const { account, secureOnly, msgid } of this.#shown.takeMessage(redaction.msgid)) {
      this.outbox.add(account, { announcement, secureOnly, clears: true, about: msgid });
    }
  }

  #onNotice(notice: Notice): void {
    if (notice.kind === "push_subscribed") this.#subscribers.add(notice.account);
    else if (notice.kind === "marker") this.#onRead(notice.account, notice.target, notice.time);
    else if (notice.kind === "gap") this.loadSubscribers().catch(whenStoreFails(() => {}));
  }
}
