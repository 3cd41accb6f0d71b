import type { FeatureHost } from "../../commands/feature.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { PushSubscriptions, Subscription } from "../../store/push_subscriptions.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import { Allowance, type Sender } from "./allowance.ts";
import { Lanes } from "./lanes.ts";
import { messageFor, type Notification } from "./payload.ts";
import type { PushRequests, PushSettings } from "./push_request.ts";

/** The limits on notifications. One notification is a request to each device of an account. */
export const OUTBOX = { waiting: 2000, waitingPerAccount: 20 } as const;

/** The answers by which a push service says that a subscription has ended. */
const GONE = [404, 410];

/**
 * The notifications on their way. An account's are sent one after the other, so they keep their
 * order, and an account with slow endpoints takes only one of the places.
 */
export class Outbox {
  readonly #lanes: Lanes;
  readonly #allowance: Allowance;
  readonly #waiting = new Map<ByteString, Notification[]>();
  #waitingCount = 0;
  #stopped = false;

  constructor(
    private readonly host: Pick<FeatureHost, "clock" | "log" | "reportFault">,
    private readonly subscriptions: PushSubscriptions,
    private readonly requests: PushRequests,
    /** Undefined while push is off. */
    private readonly settings: () => PushSettings | undefined,
  ) {
    this.#lanes = new Lanes(host.clock);
    this.#allowance = new Allowance(host.clock);
  }

  /** Whether nothing is waiting or under way. Tests wait for this. */
  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /**
   * Queues a notification without waiting, and says whether it was taken. One that only clears an
   * earlier notification has no sender, and uses no allowance.
   */
  add(account: ByteString, notification: Notification, sender?: Sender): boolean {
    const waiting = this.#waiting.get(account) ?? [];
    // Half of the room is kept for accounts whose endpoints answer.
    const room = this.#lanes.isSlow(account) ? OUTBOX.waiting / 2 : OUTBOX.waiting;
    const isFull = this.#waitingCount >= room || waiting.length >= OUTBOX.waitingPerAccount;
    if (isFull || (sender && !this.#allowance.take(account, sender))) {
      this.host.log.debug("A push notification was dropped: there are too many");
      return false;
    }
    this.#waitingCount++;
    this.#waiting.set(account, waiting);
    if (waiting.push(notification) === 1) void this.#sendAll(account, waiting);
    return true;
  }

  stop(): void {
    this.#stopped = true;
    this.requests.stop();
  }

  async #sendAll(account: ByteString, waiting: Notification[]): Promise<void> {
    for (; waiting.length > 0; waiting.shift(), this.#waitingCount--) {
      await this.#lanes.run(account, () => this.#sendToAccount(account, waiting[0]!))
        // The store has told the operators that it fails.
        .catch(whenStoreFails(() => {}))
        .catch((error) => this.host.reportFault(error));
    }
    this.#waiting.delete(account);
  }

  /**
   * The subscriptions are read at this last moment, so that none is used after a new password or a
   * revoked token has ended it, on whichever server that was.
   */
  async #sendToAccount(account: ByteString, notification: Notification): Promise<void> {
    if (this.#stopped) return;
    const devices = await this.subscriptions.of(account);
    const gone = await Promise.all(devices.map((it) => this.#sendToDevice(it, notification)));
    for (const { endpoint } of devices.filter((_, index) => gone[index])) {
      if (!this.#stopped) await this.subscriptions.remove(account, endpoint);
    }
  }

  /** Says whether the subscription has ended. */
  async #sendToDevice(device: Subscription, notification: Notification): Promise<boolean> {
    const [message, settings] = [messageFor(device, notification), this.settings()];
    if (!message || !settings) return false;
    try {
      const status = await this.requests.send(device, message, settings);
      if (status >= 300 && !GONE.includes(status)) throw new Error(`it answered ${status}`);
      return GONE.includes(status);
    } catch (error) {
      // The rest of an endpoint is the device's secret.
      this.host.log.info(`Can't push to ${new URL(device.endpoint).host}: ${reasonOf(error)}`);
      return false;
    }
  }
}
