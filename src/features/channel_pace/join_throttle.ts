import type { Context } from "../../commands/context.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { usePrivilege } from "../../commands/privileges.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { type JoinRate, parseJoinRate } from "../../protocol/channel_pace.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/moderation.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { holdsAtLeast, RANK } from "../../protocol/ranks.ts";
import { isListed } from "../../rules/channel_lists.ts";
import type { JoinAttempt } from "../../rules/joining.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { User } from "../../state/user.ts";
import { ModeRecords, RecentUsers } from "./records.ts";

/** For how long an account may return, or an invited user come, past mode `j`. */
const RETURN_MS = 15 * 60_000;

/** What one channel with mode `j` remembers. */
interface Arrivals extends JoinRate {
  /** The times of the latest joins that count, the earliest first. There are at most `joins`. */
  readonly times: number[];
  /** Invited users, and the accounts of members who have lost their connection. */
  readonly expected: RecentUsers;
  /** The accounts that have just come back past the throttle. They can't do so again at once. */
  readonly returned: RecentUsers;
}

type ThrottleHost = Pick<FeatureHost, "clock" | "live" | "sessions" | "started" | "usage">;

/**
 * Mode `j`: so many joins in so many seconds. Those who are expected are neither refused nor
 * counted, so that a channel fills again after a restart or a split.
 */
export class JoinThrottle {
  readonly #arrivals = new ModeRecords<Arrivals>(CHANNEL_MODE.joinThrottle, (value) => {
    const rate = parseJoinRate(value);
    const [expected, returned] = [new RecentUsers(RETURN_MS), new RecentUsers(RETURN_MS)];
    return rate && { ...rate, times: [], expected, returned };
  });

  constructor(private readonly host: ThrottleHost) {}

  refuse({ ircd }: Context, { user, channel }: JoinAttempt): Numeric | undefined {
    const arrivals = this.#arrivals.of(channel);
    if (!channel || !arrivals || arrivals.times.length < arrivals.joins) return undefined;
    const waitMs = arrivals.times[0]! + arrivals.seconds * 1000 - this.host.clock.now();
    if (waitMs <= 0 || this.#isExpected(user, channel, arrivals)) return undefined;
    if (usePrivilege({ ircd, user }, "channels", `JOIN ${channel.name}`)) return undefined;
    this.host.usage.countRefusal("join_throttle");
    return errors.joinThrottled(channel.name, waitMs);
  }

  follow(change: Change): void {
    // A server joins users in a burst, or when it restores them. They were members before.
    if (change.kind === "joined" && !change.by) this.#count(change);
    else if (change.kind === "quit") this.#expectBack(change);
    else if (change.kind === "invited") {
      const { by, user, channel } = change;
      if (!holdsAtLeast(channel?.members.get(by.id), RANK.halfOp)) return;
      this.#arrivals.of(channel)?.expected.add(user.id, this.host.clock.now());
    }
  }

  #count({ user, channel }: ChangeOf<"joined">): void {
    const arrivals = this.#arrivals.of(channel);
    if (!arrivals) return;
    const now = this.host.clock.now();
    if (!this.#isExpected(user, channel, arrivals)) {
      if (arrivals.times.push(now) > arrivals.joins) arrivals.times.shift();
      return;
    }
    arrivals.expected.delete(user.id);
    const account = accountKey(user);
    if (account === undefined) return;
    arrivals.expected.delete(account);
    arrivals.returned.add(account, now);
  }

  /**
   * Lets the account of a member who has quit come back past the throttle. After a split that
   * always holds. After any other QUIT it holds once, since a server that is stopping may send
   * QUITs ahead of its split.
   */
  #expectBack({ user, split, killer }: ChangeOf<"quit">): void {
    const account = accountKey(user);
    if (account === undefined || killer) return;
    const now = this.host.clock.now();
    for (const key of user.channels) {
      const arrivals = this.#arrivals.of(this.host.live.network().channels.get(key));
      if (split || !arrivals?.returned.msLeft(account, now)) arrivals?.expected.add(account, now);
    }
  }

  #isExpected(user: User, channel: Channel, { expected, returned }: Arrivals): boolean {
    const now = this.host.clock.now();
    const account = accountKey(user);
    return expected.msLeft(user.id, now) > 0 || expected.msLeft(account, now) > 0 ||
      (this.#mayPredateStart(user, now) && returned.msLeft(account, now) === 0) ||
      isListed(channel.lists[CHANNEL_MODE.inviteException], user);
  }

  /** A server that has just started doesn't know who the members were, so any older account may be one. */
  #mayPredateStart(user: User, now: number): boolean {
    const { started, sessions } = this.host;
    if (user.account === undefined || now - started > RETURN_MS) return false;
    const login = sessions.accountOf(user.id);
    return !login || login.created < started;
  }
}

/** An account that nobody here vouches for is known by its name, and matches no account that has an id. */
function accountKey({ accountId, account }: User): ByteString | undefined {
  return accountId ?? (account && `named ${account}`);
}
