import { attachInstead } from "../../commands/attaching/attach_session.ts";
import { findAttachment, isUser } from "../../commands/attaching/find_attachment.ts";
import type { Context } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import { localContext } from "../../commands/local_context.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Speech } from "../../state/event.ts";
import type { Origin } from "../../state/live_network.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { cantUseDatabase } from "../../store/store_error.ts";
import { AlwaysOn } from "./always_on/always_on.ts";
import { restoreUsers } from "./always_on/restore.ts";
import { ClientList } from "./clients.ts";
import { JoinStamps } from "./join_stamps.ts";
import { MissedMessages } from "./missed_messages.ts";
import { OfflineMessages } from "./offline_messages.ts";
import { PresenceSettings } from "./settings.ts";
import { endSharing, userToShare } from "./sharing.ts";

/** Brings back this server's always-on users, before any client or link is there. */
export async function start(host: FeatureHost): Promise<PresenceFeature> {
  const joins = new JoinStamps();
  const { store } = host;
  if (!store) return new PresenceFeature(host, joins, undefined);
  const restored = await store.devices.disconnectAll()
    .then(() => restoreUsers(host, store, joins))
    .catch(cantUseDatabase(host.config));
  return new PresenceFeature(host, joins, new AlwaysOn(host, store, joins, restored));
}

/** MultiClient, AlwaysOn and missed messages in a running daemon. */
export class PresenceFeature implements RunningFeature {
  readonly settings: PresenceSettings;
  readonly clients = new ClientList();
  readonly #host: FeatureHost;
  readonly #joins: JoinStamps;
  /** These three need a store. Without one, accounts from PAM or services still share their nicks. */
  readonly #alwaysOn: AlwaysOn | undefined;
  readonly #missed: MissedMessages | undefined;
  readonly #offline: OfflineMessages | undefined;

  constructor(host: FeatureHost, joins: JoinStamps, alwaysOn: AlwaysOn | undefined) {
    const { store, sessions } = host;
    this.#host = host;
    this.#joins = joins;
    this.#alwaysOn = alwaysOn;
    this.#missed = store && new MissedMessages(host, store, joins);
    this.#offline = store && new OfflineMessages(host, store);
    this.settings = new PresenceSettings(alwaysOn);
    sessions.onEnd.add((session) => {
      this.#missed?.leave(session);
      this.#alwaysOn?.noteEnd(session);
    });
  }

  userToAttach(accountId: ByteString, nick: ByteString): User | Numeric | undefined {
    return userToShare(this.#host, accountId, nick, this.#alwaysOn?.userOf(accountId));
  }

  async onAttach(context: Context, since: Stamp): Promise<void> {
    const local = this.#host.sessions.byUser.get(context.user.id);
    if (!local || context.user.accountId === undefined) return;
    await this.#alwaysOn?.review(local);
    this.settings.sendStatus(context.session, context);
    if (this.#isMainUser(context.user)) await this.#missed?.arrive(context, since);
  }

  takeMessage(context: Context, target: ByteString, speech: Speech): Promise<void> | undefined {
    return this.#offline?.take(context, target, speech);
  }

  onChange(change: Change, origin: Origin): void {
    if (change.kind === "saidToChannel" || change.kind === "saidToUser") {
      return this.#missed?.noteMessage(change, origin);
    }
    this.#joins.follow(change);
    this.#alwaysOn?.follow(change, origin);
    this.#offline?.follow(change);
    if (change.kind === "profile" && change.user.accountId !== change.before.accountId) {
      this.#followAccount(change, origin);
    }
  }

  configure(): void {
    this.#alwaysOn?.reviewAll();
  }

  stop(): void {
    this.#alwaysOn?.stop();
    this.#missed?.stop();
  }

  /** Follows a local user who has logged out, or has logged in after registering. */
  #followAccount({ before, user, stamp }: ChangeOf<"profile">, origin: Origin): void {
    const host = this.#host;
    if (before.accountId !== undefined) {
      for (const session of host.sessions.of(user.id)) this.#missed?.leave(session);
      endSharing(host, user, origin);
    }
    const [session] = host.sessions.of(user.id);
    if (!session || user.accountId === undefined || !host.features.active.includes(this)) return;
    const context = localContext(host, session) as Context;
    const onFault = (error: unknown): void => host.reportFault(error);
    const { wantedNick } = session;
    if (wantedNick !== undefined && isUser(findAttachment(context, wantedNick))) {
      attachInstead(context, wantedNick).catch(onFault);
    } else void session.catchUp(() => this.onAttach(context, stamp), onFault);
  }

  /**
   * Whether this is the user whose sessions count as the account's devices. A second user of the
   * account, such as one with a spare nick or a bot, hears other messages than a device expects.
   */
  #isMainUser({ id, account, accountId }: User): boolean {
    const alwaysOn = this.#alwaysOn?.userOf(accountId!);
    if (alwaysOn) return alwaysOn.id === id;
    const holder = findUser(this.#host.live.network(), account!);
    return !holder || holder.id === id || holder.account !== account;
  }
}
