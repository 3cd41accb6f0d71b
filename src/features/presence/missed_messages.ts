import { type Archive, archiveOf, fetchesHistory, type Missed } from "../../commands/archive.ts";
import type { Context } from "../../commands/context.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { sendPaced } from "../../commands/pace.ts";
import { replayLines } from "../../delivery/replay.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { compareStamps, laterStamp, type Stamp, stampAt } from "../../protocol/stamp.ts";
import type { Session } from "../../sessions/session.ts";
import type { ChangeOf } from "../../state/change.ts";
import type { Timer } from "../../state/clock.ts";
import type { Origin } from "../../state/live_network.ts";
import type { UserId } from "../../state/user.ts";
import type { Store } from "../../store/store.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import type { JoinStamps } from "./join_stamps.ts";

/** How often the position of the connected devices is written. After a SIGKILL this much repeats. */
export const CHECKPOINT_MS = 1000;

/** For how long after a device has left a message from another server may still be on its way. */
const LAG_MS = 10_000;

type MissedHost = Pick<FeatureHost, "clock" | "live">;

/** A named device, or all of an account's clients that give no name. */
interface Device {
  readonly account: ByteString;
  readonly name: ByteString;
  readonly user: UserId;
  /** Each with the stamp from which it heard everything live. */
  readonly sessions: Map<Session, Stamp>;
  /** The position that it is known to have reached. */
  position: Stamp;
}

/** Keeps each device's position among its account's messages, and replays what lies after it. */
export class MissedMessages {
  readonly #host: MissedHost;
  readonly #store: Store;
  readonly #joins: JoinStamps;
  /** The connected devices, by account. */
  readonly #connected = new Map<ByteString, Device[]>();
  readonly #deviceOf = new Map<Session, Device>();
  /** The devices that have left within `LAG_MS`, the latest last. */
  #justLeft: Device[] = [];
  readonly #timer: Timer;
  #hasNewMessages = false;

  constructor(host: MissedHost, store: Store, joins: JoinStamps) {
    this.#host = host;
    this.#store = store;
    this.#joins = joins;
    this.#timer = host.clock.every(CHECKPOINT_MS, () => this.#checkpoint());
  }

  /**
   * Sends a session what its device has missed up to `since`. If that fails, the device keeps its
   * position, and gets the messages at its next login.
   */
  async arrive(context: Context, since: Stamp): Promise<void> {
    const archive = archiveOf(context.ircd.features);
    if (!archive) return;
    const text = "What you have missed can't be read just now. It comes at your next login";
    await this.#catchUp(context, archive, since)
      .catch(whenStoreFails(() => context.reply(replies.notice(text))));
  }

  /** Notes how far a session has come that ends or logs out. */
  leave(session: Session): void {
    const device = this.#deviceOf.get(session);
    if (!device) return;
    // Lines go on being written to a connection that has died, until the server notices.
    const isInDoubt = session.dropped || session.pingedAt > session.lastHeard || session.catchingUp;
    const reached = isInDoubt ? lastSignOfLife(device, session) : this.#host.live.stamp();
    device.position = laterStamp(device.position, reached);
    device.sessions.delete(session);
    this.#deviceOf.delete(session);
    if (device.sessions.size > 0) return;
    const others = this.#connected.get(device.account)!.filter((other) => other !== device);
    if (others.length > 0) this.#connected.set(device.account, others);
    else this.#connected.delete(device.account);
    this.#store.devices.disconnect(device.account, device.name, device.position);
    this.#justLeft.push(device);
  }

  /**
   * Hears of each message. One from another server has the time at which it was said, so a device
   * that left while it was on its way is put back to before it.
   */
  noteMessage(change: ChangeOf<"saidToChannel" | "saidToUser">, origin: Origin): void {
    this.#hasNewMessages = true;
    if (!origin.stamp || this.#justLeft.length === 0) return;
    const { stamp } = change;
    if (stamp.time < this.#host.clock.now() - LAG_MS) return;
    for (const device of this.#justLeft) {
      if (compareStamps(stamp, device.position) >= 0 || this.#find(device.account, device.name)) {
        continue;
      }
      const isHeard = change.kind === "saidToUser"
        ? change.user.id === device.user
        : change.channel.members.has(device.user);
      if (isHeard) {
        this.#store.devices.disconnect(device.account, device.name, device.position = stamp);
      }
    }
  }

  stop(): void {
    this.#timer.cancel();
  }

  async #catchUp(context: Context, archive: Archive, since: Stamp): Promise<void> {
    const { session, user } = context;
    const [account, name] = [user.accountId!, session.device ?? ""];
    const positions = await this.#store.devices.positions(account);
    const waiting = await this.#store.offlineQuota.waitingSince(account);
    let after = this.#positionOf(account, name, positions) ?? since;
    if (waiting !== undefined && waiting <= after.time) after = stampAt(waiting);
    if (!fetchesHistory(session) && compareStamps(after, since) < 0) {
      const joined = (channel: Folded) => this.#joins.of(user.id, channel);
      await replay(context, await archive.missedBy(user, { after, before: since, joined }));
    }
    if (session.closed || session.userIn(context.network())?.accountId !== account) return;
    const device = this.#find(account, name) ?? this.#add(account, name, user.id, after);
    device.sessions.set(session, since);
    this.#deviceOf.set(session, device);
    this.#store.devices.connect(account, name, since);
    if (!positions.has(name)) this.#store.devices.trim(account);
    if (waiting !== undefined) this.#store.offlineQuota.clear(account, since.time);
  }

  /** Undefined where the device has missed nothing. A new one starts where the others have got to. */
  #positionOf(
    account: ByteString,
    name: ByteString,
    stored: Map<ByteString, Stamp>,
  ): Stamp | undefined {
    const connected = this.#find(account, name);
    // A named device that is here already has most likely lost that connection without a word.
    if (connected && name !== "") {
      return connected.sessions.keys()
        .reduce(
          (latest, session) => laterStamp(latest, lastSignOfLife(connected, session)),
          connected.position,
        );
    }
    if (connected) return undefined;
    if (stored.has(name) || stored.size === 0) return stored.get(name);
    return this.#connected.has(account)
      ? undefined
      : stored.values().reduce((one, other) => laterStamp(one, other));
  }

  #find(account: ByteString, name: ByteString): Device | undefined {
    return this.#connected.get(account)?.find((device) => device.name === name);
  }

  #add(account: ByteString, name: ByteString, user: UserId, position: Stamp): Device {
    const device = { account, name, user, position, sessions: new Map() };
    this.#connected.set(account, [...this.#connected.get(account) ?? [], device]);
    return device;
  }

  #checkpoint(): void {
    const now = this.#host.live.stamp();
    if (this.#hasNewMessages && this.#connected.size > 0) this.#store.devices.checkpoint(now);
    this.#hasNewMessages = false;
    this.#justLeft = this.#justLeft.filter(({ position }) => position.time > now.time - LAG_MS);
  }
}

/** The end of the millisecond of a session's last line, if it has sent one since it attached. */
function lastSignOfLife({ sessions }: Device, session: Session): Stamp | undefined {
  const time = session.lastHeard;
  return time > sessions.get(session)!.time ? { time, id: "\xff" } : undefined;
}

async function replay(context: Context, { messages, shortened }: Missed): Promise<void> {
  const { ircd, session, reply, send } = context;
  for (const name of shortened) {
    reply(replies.notice(`You missed more of ${name} than is replayed: only the latest follow`));
  }
  await sendPaced(context, replayLines(messages, session.capabilities, ircd.clock.now()), send);
}
