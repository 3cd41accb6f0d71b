import { refreshSettings } from "../../../commands/accounts/recheck_logins.ts";
import type { FeatureHost } from "../../../commands/feature.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { foldCase, sameName } from "../../../protocol/fold_case.ts";
import { removeUser } from "../../../sessions/disconnect.ts";
import type { LocalUser } from "../../../sessions/local_user.ts";
import type { Session } from "../../../sessions/session.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import type { Change } from "../../../state/change.ts";
import type { Timer } from "../../../state/clock.ts";
import type { Origin } from "../../../state/live_network.ts";
import { runSliced, type Walk } from "../../../state/slices.ts";
import type { User } from "../../../state/user.ts";
import type { Account } from "../../../store/accounts.ts";
import type { Store } from "../../../store/store.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import type { JoinStamps } from "../join_stamps.ts";
import { type AlwaysOnUser, expiryAt, wantsAlwaysOn } from "./policy.ts";
import type { Restored } from "./restore.ts";
import { RestoredChannels } from "./restored_channels.ts";
import { Saver } from "./saver.ts";

const REVIEW_MS = 10 * 60_000;

/** How old the stored time of a connected user may get, which counts if the process is killed. */
const SEEN_MS = 3_600_000;

type AlwaysOnHost = SessionHost & Pick<FeatureHost, "accounts" | "reportFault">;

/**
 * Decides which users stay without a connection. An account has one at most: the user who has the
 * account's nick when it logs in, or the one who asks for it.
 */
export class AlwaysOn {
  readonly #host: AlwaysOnHost;
  readonly #store: Store;
  readonly #users = new Map<ByteString, AlwaysOnUser>();
  readonly #saver: Saver;
  readonly #restoredChannels: RestoredChannels;
  readonly #timer: Timer;
  #isStopped = false;

  constructor(host: AlwaysOnHost, store: Store, joins: JoinStamps, restored: Restored) {
    this.#host = host;
    this.#store = store;
    this.#saver = new Saver(host.live, store.alwaysOn, joins, this.#users);
    for (const user of restored.users) this.#users.set(user.account, user);
    this.#saver.resume(restored);
    this.#restoredChannels = new RestoredChannels(host, joins, restored.channels);
    this.#timer = host.clock.every(REVIEW_MS, () => this.reviewAll());
    store.subscribe((notice) => {
      const local = notice.kind === "settings_changed" && this.userOf(notice.account);
      if (!local) return;
      refreshSettings(host, notice.account).then(() => this.review(local))
        .catch((error) => host.reportFault(error));
    });
  }

  userOf(account: ByteString): LocalUser | undefined {
    return this.#users.get(account)?.local;
  }

  /** Makes a user always-on, or ends that. While the store fails, a later review tries again. */
  async review(local: LocalUser): Promise<void> {
    await this.#review(local, false)?.catch(whenStoreFails(() => {}));
  }

  /**
   * Follows a user's own SET ALWAYS-ON. If the account is always-on at another server, it gives
   * that server's name.
   */
  async followChoice(local: LocalUser): Promise<ByteString | undefined> {
    const { login } = local;
    if (login?.id !== undefined && !wantsAlwaysOn(this.#host.config, login)) {
      await this.#store.alwaysOn.release(login.id);
    }
    return await this.#review(local, true);
  }

  /** Reviews every local user, and ends those who have expired. */
  reviewAll(): void {
    const host = this.#host;
    runSliced(this.#reviewEach())?.catch((error) => host.reportFault(error));
  }

  noteEnd({ userId, login }: Session): void {
    const user = this.#users.get(login?.id ?? "");
    if (user && user.local.id === userId) this.#noteSeen(user);
  }

  follow(change: Change, origin: Origin): void {
    this.#saver.follow(change);
    this.#restoredChannels.follow(change, origin);
    if (change.kind !== "quit" && change.kind !== "profile" && change.kind !== "renamed") return;
    const before = change.kind === "quit" ? change.user : change.before;
    const known = this.#users.get(before.accountId ?? "");
    if (known?.local.id === before.id) {
      if (change.kind === "quit") this.#forget(known, change.user);
      else if (change.user.accountId !== known.account) this.#end(known, "Account deleted");
    } else if (change.kind === "renamed") {
      const local = this.#host.sessions.byUser.get(before.id);
      if (local?.login) this.review(local).catch((error) => this.#host.reportFault(error));
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer.cancel();
    this.#restoredChannels.stop();
    this.#saver.write();
  }

  *#reviewEach(): Walk {
    for (const local of this.#host.sessions.byUser.values()) {
      if (this.#isStopped) return;
      const { config, clock } = this.#host;
      const known = this.#users.get(local.login?.id ?? "");
      if (known?.local === local) {
        if (local.sessions.length === 0 && known.seen < expiryAt(config, clock.now())) {
          this.#end(known, `Not connected for ${config.accounts.alwaysOnDays} days`);
        } else if (local.sessions.length > 0 && clock.now() - known.seen > SEEN_MS) {
          this.#noteSeen(known);
        }
      }
      const claiming = this.#review(local, false);
      yield claiming ? claiming.then(() => {}, whenStoreFails(() => {})) : 1;
    }
  }

  /** Gives a promise only if it has to ask the store. */
  #review(local: LocalUser, isAsked: boolean): Promise<ByteString | undefined> | undefined {
    const { config, live } = this.#host;
    const { login } = local;
    const user = live.network().users.get(local.id);
    if (!user || login?.id === undefined) return undefined;
    const known = this.#users.get(login.id);
    if (!wantsAlwaysOn(config, login)) {
      if (known) this.#end(known, "No longer always-on");
    } else if (!known && (isAsked || sameName(user.nick, login.name))) {
      return this.#claim(local, login, user);
    }
    return undefined;
  }

  async #claim(local: LocalUser, login: Account, user: User): Promise<ByteString | undefined> {
    const { clock, config } = this.#host;
    const [account, now] = [login.id, clock.now()];
    const saved = this.#saver.describe(user, local);
    const home = await this.#store.alwaysOn.claim(account, saved, now, expiryAt(config, now));
    if (home !== foldCase(config.global.name)) return home;
    if (this.#users.has(account)) return undefined;
    const current = this.#host.live.network().users.get(local.id);
    if (current?.accountId !== account || !wantsAlwaysOn(this.#host.config, login)) {
      return void this.#store.alwaysOn.remove(account);
    }
    local.staysOnline = true;
    this.#users.set(account, { account, local, seen: now });
    this.#saver.add(account, current);
    return undefined;
  }

  #noteSeen(user: AlwaysOnUser): void {
    user.seen = this.#host.clock.now();
    this.#saver.touch(user.account);
  }

  /** Makes a user an ordinary one, who quits if they have no connection. */
  #end(known: AlwaysOnUser, reason: ByteString): void {
    const user = this.#host.live.network().users.get(known.local.id);
    if (!user) return;
    this.#forget(known, user);
    if (known.local.sessions.length === 0) removeUser(this.#host, user, reason);
  }

  #forget({ account, local }: AlwaysOnUser, user: User): void {
    local.staysOnline = false;
    this.#users.delete(account);
    this.#saver.remove(account, user);
  }
}
