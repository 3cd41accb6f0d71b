import type { ByteString } from "../../protocol/bytes.ts";
import { NO_CAPABILITIES } from "../../protocol/capabilities.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Message } from "../../protocol/message.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import { Throttle } from "../../sessions/throttle.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { runSliced, type Walk } from "../../state/slices.ts";
import type { User, UserId } from "../../state/user.ts";
import { type Query, refuseUse, type Result } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import { runQuery } from "../run_query.ts";
import { limitReached } from "../standard_replies.ts";

/**
 * A remote query is refused while this much waits on its link. It is far below the link's limit, so
 * that no user can cause a split by asking.
 */
export const BUSY_LINK_BYTES = 4 * 1024 * 1024;

/** How many queries of one remote user may wait behind a long one, and of how many users. */
export const MAX_WAITING_QUERIES = 10;
export const MAX_BUSY_ASKERS = 64;

/** A query, or work that must follow the answers to earlier ones. */
type Waiting = Message | (() => void);

/** A remote user whose queries have taken long. */
interface Asker {
  /**
   * Counts their work. This server can't slow their connection, so it refuses their queries when
   * they are over the pace.
   */
  readonly throttle: Throttle;
  /** Undefined unless one of their queries is running. Their answers keep their order. */
  waiting: Waiting[] | undefined;
}

/** Answers the queries of users on other servers, without holding up the link that they came by. */
export class RemoteQueries {
  readonly #ircd: Ircd;
  readonly #askers = new Map<UserId, Asker>();
  #busyAskers = 0;

  constructor(ircd: Ircd) {
    this.#ircd = ircd;
  }

  /** False where the command is no query. */
  answer(user: User, message: Message): boolean {
    const ircd = this.#ircd;
    if (ircd.commands.get(message.command)?.from !== "any user") return false;
    const asker = this.#askers.get(user.id) ??
      { throttle: new Throttle(ircd.clock), waiting: undefined };
    if (!asker.waiting) {
      const pending = this.#run(user, asker, message);
      if (pending) void this.#runWaiting(user.id, asker, pending);
    } else if (asker.waiting.filter(isQuery).length < MAX_WAITING_QUERIES) {
      asker.waiting.push(message);
    } else replyTo(ircd, user, errors.tryAgain(message.command));
    return true;
  }

  /** Does some work once a user's earlier queries are answered, or at once if too much waits. */
  afterAnswers({ id }: User, work: () => void): void {
    const waiting = this.#askers.get(id)?.waiting;
    if (waiting && waiting.length <= 2 * MAX_WAITING_QUERIES) waiting.push(work);
    else work();
  }

  #run(user: User, { throttle }: Asker, { command, params }: Message): Result {
    const ircd = this.#ircd;
    const query = ircd.commands.get(command) as Query;
    const isOverdrawn = throttle.maxPenaltyTime(ircd.config) !== 0 &&
      throttle.isAhead(ircd.clock.now());
    const mustWait = isOverdrawn || this.#busyAskers > MAX_BUSY_ASKERS || isLinkBusy(ircd, user);
    const refusal = refuseUse({ ircd, user }, query, params) ??
      (mustWait && errors.tryAgain(command));
    if (refusal) return replyTo(ircd, user, refusal);
    return runQuery(remoteContext(ircd, user, command, throttle), query, params);
  }

  async #runWaiting(id: UserId, asker: Asker, first: Promise<void>): Promise<void> {
    const ircd = this.#ircd;
    this.#forgetIdleAskers();
    this.#askers.set(id, asker);
    this.#busyAskers++;
    asker.waiting = [];
    try {
      await first;
      for (let next; (next = asker.waiting.shift());) {
        const user = ircd.live.network().users.get(id);
        if (!isQuery(next)) next();
        else if (user) await this.#run(user, asker, next);
      }
    } catch (error) {
      ircd.reportFault(error);
    }
    asker.waiting = undefined;
    this.#busyAskers--;
  }

  #forgetIdleAskers(): void {
    const now = this.#ircd.clock.now();
    for (const [id, { throttle, waiting }] of this.#askers) {
      if (!waiting && !throttle.owes(now)) this.#askers.delete(id);
    }
  }
}

function isQuery(waiting: Waiting): waiting is Message {
  return typeof waiting !== "function";
}

function isLinkBusy({ links, live }: Ircd, user: User): boolean {
  const server = live.network().servers.get(user.server);
  const link = server && links?.established.get(server.route);
  return link !== undefined && link.connection.queue.size > BUSY_LINK_BYTES;
}

/** A reply is routed by nick, and the asker's may have changed, or passed to someone else. */
function replyTo({ config, live }: Ircd, { id }: User, numeric: Numeric): void {
  const user = live.network().users.get(id);
  if (!user) return;
  const message = addressed(config.global.name, user.nick, numeric);
  live.commit({ kind: "relay", by: THIS_SERVER, toward: user.server, message });
}

function remoteContext(
  ircd: Ircd,
  user: User,
  command: ByteString,
  throttle: Throttle,
): QueryContext {
  const { config, live: { network, commit } } = ircd;
  const reply = (numeric: Numeric): void => replyTo(ircd, user, numeric);
  const stream = (report: Report): Result =>
    runSliced(sendShortened(ircd, user, command, report), (it) => throttle.charge(it, config));
  return { ircd, config, user, capabilities: NO_CAPABILITIES, network, commit, reply, stream };
}

/**
 * Sends a reply to a remote user, cut short but with its closing line. A link can't pause for one
 * reader, so all of it must fit that reader's send queue, and the link's.
 */
function* sendShortened(ircd: Ircd, user: User, command: ByteString, report: Report): Walk {
  let sent = 0;
  let heldBack = 0;
  let last: Numeric | undefined;
  for (const item of report) {
    if (typeof item === "number") yield item;
    else {
      if (!last && sent < LIMITS.remoteLines && !isLinkBusy(ircd, user)) {
        replyTo(ircd, user, item);
        sent++;
      } else {
        last = item;
        heldBack++;
      }
      yield 1;
    }
    if (!ircd.live.network().users.has(user.id)) return;
  }
  if (heldBack > 1) replyTo(ircd, user, limitReached(NO_CAPABILITIES, command, sent));
  if (last) replyTo(ircd, user, last);
}
