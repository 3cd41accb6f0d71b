import { type ByteString, toText, truncate } from "../../protocol/bytes.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { ChangeOf } from "../../state/change.ts";
import { nameOf } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { runSliced, walkOver } from "../../state/slices.ts";
import { hasPrivilege } from "../../state/user.ts";
import { isOrderFromPeer } from "./shared_rules.ts";

/** `ENCAP * ALERT :<text>` */
const SUBCOMMAND = "ALERT";

/** How many alerts a server gives in a period, so that a raid can't flood operators or the log. */
export const ALERT_LIMIT = { count: 10, seconds: 10 } as const;

/** Leaves room in a line for the names of a server and an operator. */
const MAX_ALERT_BYTES = 350;

type AlertsHost = Pick<SessionHost, "clock" | "config" | "live" | "log" | "sessions">;

/** Tells the log, and the network's operators who have the privilege `ban`, what has happened. */
export class Alerts {
  readonly #host: AlertsHost;
  #periodEnd = 0;
  #given = 0;
  #leftOut = 0;

  constructor(host: AlertsHost) {
    this.#host = host;
  }

  /** For what users cause. Past the limit it is only counted, and the next alert says so. */
  raise(text: ByteString): void {
    const now = this.#host.clock.now();
    if (now >= this.#periodEnd) {
      [this.#periodEnd, this.#given] = [now + ALERT_LIMIT.seconds * 1000, 0];
    }
    if (++this.#given > ALERT_LIMIT.count) return void this.#leftOut++;
    if (this.#leftOut > 0) this.announce(`${this.#leftOut} alerts were left out`);
    this.#leftOut = 0;
    this.announce(text);
  }

  /** For what operators do. */
  announce(whole: ByteString): void {
    const { live, log } = this.#host;
    const text = truncate(whole, MAX_ALERT_BYTES);
    log.info(toText(text));
    this.#show(text);
    const line = { destination: "*", subcommand: SUBCOMMAND, params: [text] };
    live.commit({ kind: "encap", by: THIS_SERVER, ...line });
  }

  /** Shows another server's alert, if the line holds one. */
  receive(line: ChangeOf<"encapsulated">): void {
    const [text] = line.params;
    if (text && isOrderFromPeer(this.#host.live.network(), line, SUBCOMMAND)) {
      this.#show(`${nameOf(line.by)}: ${text}`);
    }
  }

  #show(text: ByteString): void {
    const { config, live, sessions } = this.#host;
    void runSliced(walkOver(sessions.all, (session) => {
      const user = session.hasOperatorPowers ? session.userIn(live.network()) : undefined;
      if (!user || !hasPrivilege(user, "ban")) return;
      session.write(addressed(config.global.name, user.nick, replies.notice(`*** ${text}`)));
    }));
  }
}
