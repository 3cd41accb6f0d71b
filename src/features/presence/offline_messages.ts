import { refuseLogin } from "../../commands/accounts/check_login.ts";
import { archiveOf } from "../../commands/archive.ts";
import type { Context } from "../../commands/context.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { say } from "../../commands/messages/say.ts";
import { firstRefusal } from "../../commands/screening.ts";
import { fail, note } from "../../commands/standard_replies.ts";
import { type Announcement, reduce } from "../../delivery/announcement.ts";
import { Broadcast } from "../../delivery/broadcast.ts";
import { spoken } from "../../delivery/render.ts";
import { addressBlock } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase, type Folded, sameName } from "../../protocol/fold_case.ts";
import { lookup3 } from "../../protocol/lookup3.ts";
import { addToCount } from "../../protocol/maps.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { holdsCtcp } from "../../rules/speaking.ts";
import type { Change } from "../../state/change.ts";
import type { Speech } from "../../state/event.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import type { OfflineSender } from "../../store/offline_quota.ts";
import type { Store } from "../../store/store.ts";
import { whenStoreFails } from "../../store/store_error.ts";

/** The seconds for which an offline message slows its sender. Each is a write to the store. */
const OFFLINE_PENALTY = 1;

const OVER_QUOTA = "Too many messages are waiting for them, or from you";

/** Keeps private messages to accounts that have no user, for their next login. */
export class OfflineMessages {
  readonly #store: Store;
  /** For each folded account, how many users of the network have it under another nick. */
  readonly #underOtherNicks = new Map<Folded, number>();

  constructor({ live }: Pick<FeatureHost, "live">, store: Store) {
    this.#store = store;
    for (const user of live.network().users.values()) this.#count(user, 1);
  }

  follow(change: Change): void {
    if (change.kind === "introduced") this.#count(change.user, 1);
    else if (change.kind === "quit") this.#count(change.user, -1);
    else if (change.kind === "renamed" || change.kind === "profile") {
      this.#count(change.before, -1);
      this.#count(change.user, 1);
    }
  }

  /** Undefined for what is not kept: anything but a PRIVMSG, and a CTCP, which wants an answer now. */
  take(context: Context, target: ByteString, speech: Speech): Promise<void> | undefined {
    if (!context.config.accounts.offlineMessages) return undefined;
    if (speech.command !== "PRIVMSG" || holdsCtcp(speech)) return undefined;
    const folded = foldCase(target);
    if (!this.#store.accounts.knownOwnerOf(folded) || this.#underOtherNicks.has(folded)) {
      return undefined;
    }
    context.session.throttle.penalize(OFFLINE_PENALTY, context.config);
    return this.#keep(context, target, speech)
      .catch(
        whenStoreFails(() => refuse(context, "TEMPORARILY_UNAVAILABLE", target, "Try again later")),
      );
  }

  async #keep(context: Context, target: ByteString, speech: Speech): Promise<void> {
    const { ircd, network, session, reply } = context;
    const account = await this.#store.accounts.find(foldCase(target));
    if (!account || refuseLogin(account, ircd.clock.now())) return reply(errors.noSuchNick(target));
    const refusal = firstRefusal(context, (screens) => screens.refuseOffline?.(context, account));
    if (refusal) return reply(refusal);
    if (!await this.#store.offlineQuota.take(account.id, senderOf(context), ircd.clock.now())) {
      return refuse(context, "OVER_QUOTA", target, OVER_QUOTA);
    }
    // Meanwhile the account's user may have connected, or the sender may have left. A message is
    // kept even if its sender has left.
    const sender = session.userIn(network());
    if (sender && findUser(network(), target)) {
      return await say({ ...context, user: sender }, target, speech);
    }
    const archive = archiveOf(ircd.features);
    if (!archive) return reply(errors.noSuchNick(target));
    const message = spoken(ircd.live.stamp(), sender ?? context.user, account.name, speech);
    archive.keepFor({ id: account.id, name: account.name }, sender ?? context.user, message);
    showToSender(context, message);
    for (const feature of ircd.features.active) feature.onKeptOffline?.(account.id, message);
    // If this fails, the message waits in the backlog, and is written when the store is back.
    await this.#store.flush().catch(whenStoreFails(() => {}));
    const text = `${account.name} is offline, and gets your message at the next login`;
    if (!session.has("standard-replies")) return reply(replies.notice(text));
    note(context, "PRIVMSG", "KEPT_OFFLINE", account.name, text);
  }

  #count({ account, nick }: User, step: 1 | -1): void {
    if (account === undefined || sameName(account, nick)) return;
    addToCount(this.#underOtherNicks, foldCase(account), step);
  }
}

/** A guest counts by their address, which is stored only as a hash. */
function senderOf({ session, user: { accountId } }: Context): OfflineSender {
  const key = accountId ?? `~${lookup3(addressBlock(session.address), 0)}`;
  return { key, isGuest: accountId === undefined };
}

/** The echo, and the copy for the sender's other devices. */
function showToSender({ ircd, session, user, send }: Context, message: Announcement): void {
  if (session.has("echo-message")) send(...reduce(message, session.capabilities));
  const broadcast = new Broadcast(message);
  for (const other of ircd.sessions.of(user.id)) {
    if (other !== session) other.deliverUnlabeled(broadcast);
  }
}

function refuse(context: Context, code: ByteString, target: ByteString, why: ByteString): void {
  const text = `${target} is offline, and your message was not kept. ${why}`;
  if (context.session.has("standard-replies")) {
    fail(context, "PRIVMSG", new Failure(code, text, target));
  } else context.reply(replies.notice(text));
}
