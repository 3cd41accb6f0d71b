import type { DnsblConfig } from "../../../config/config.ts";
import { inAddressRanges } from "../../../protocol/address.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import type { EntryRefusal } from "../../../sessions/refuse.ts";
import type { Session } from "../../../sessions/session.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import type { User } from "../../../state/user.ts";
import type { Alerts } from "../alerts.ts";
import { isGuest, isTrusted } from "../refusals.ts";
import { BlockList, meansListed } from "./block_list.ts";

type BlockListsHost = Pick<SessionHost, "clock" | "config" | "log" | "usage">;

/** Addresses of this machine and of private networks. A list knows nothing of who has them. */
const PRIVATE =
  /^(?:127\.0\.0\.1$|10\.|192\.168\.|172\.(?:1[6-9]|2\d|3[01])\.|169\.254\.|::1$|f[c-e]\w\w:)/;

/** Looks up each client that connects in the [DNSBL] blocks, and applies their actions. */
export class BlockLists {
  readonly #host: BlockListsHost;
  readonly #alerts: Alerts;
  readonly #stop = new AbortController();
  /** By `keyOf`, so that blocks of one zone share its answers, and a reload keeps them. */
  #lists = new Map<string, BlockList>();
  /** The blocks that list a session's address, if any do. */
  readonly #listings = new WeakMap<Session, readonly DnsblConfig[]>();

  constructor(host: BlockListsHost, alerts: Alerts) {
    this.#host = host;
    this.#alerts = alerts;
  }

  configure(): void {
    this.#lists = new Map(this.#host.config.dnsbls.map((block) => {
      const key = keyOf(block);
      return [key, this.#lists.get(key) ?? new BlockList(this.#host, block, this.#stop.signal)];
    }));
  }

  /** Asks all lists side by side, about the address that PROXY or WEBIRC has named if one has. */
  lookUp(session: Session): Promise<void> | undefined {
    const { config } = this.#host;
    const { address } = session;
    this.#listings.delete(session);
    if (config.dnsbls.length === 0 || PRIVATE.test(address) || isTrusted(config, session)) {
      return undefined;
    }
    const lookups = config.dnsbls.map(async (block) => {
      const answers = await this.#lists.get(keyOf(block))!.answersFor(address);
      return answers.some((answer) => counts(block, answer)) ? [block] : [];
    });
    return Promise.all(lookups).then((found) => void this.#listings.set(session, found.flat()));
  }

  refuseEntry(session: Session, user: User): EntryRefusal | undefined {
    const listings = this.#listings.get(session) ?? [];
    const block = listings.find(({ action }) => action === "refuse") ??
      listings.find(({ action }) => action === "require-login" && isGuest(user));
    if (block) {
      const advice = block.action === "refuse" ? "" : ": log in with SASL to connect";
      return { cause: `listed in ${block.zone}`, farewell: this.#refuse(session, block) + advice };
    }
    for (const { zone, action } of listings) {
      if (action === "notify") {
        this.#alerts.raise(`${user.nick} connects from an address in ${zone}`);
      }
    }
    return undefined;
  }

  /** `require-login` would be no hurdle if the client could make an account on the spot. */
  refuseAccount(session: Session): Failure | undefined {
    const block = this.#listings.get(session)?.find(({ action }) => action !== "notify");
    return block && new Failure("TEMPORARILY_UNAVAILABLE", this.#refuse(session, block));
  }

  /** A listing counts only while the configuration still has its list. */
  requiresLogin(session: Session): boolean {
    return !isTrusted(this.#host.config, session) &&
      (this.#listings.get(session) ?? []).some((block) =>
        block.action === "require-login" && this.#lists.has(keyOf(block))
      );
  }

  stop(): void {
    this.#stop.abort();
  }

  /** Counts a refusal, and gives its reason. */
  #refuse({ address }: Session, { reason }: DnsblConfig): ByteString {
    this.#host.usage.countRefusal("dnsbl");
    return reason.replaceAll("%a", address);
  }
}

function keyOf({ zone, nameServer }: DnsblConfig): string {
  return `${zone} ${nameServer}`;
}

function counts({ ranges }: DnsblConfig, answer: string): boolean {
  return ranges.length > 0 ? inAddressRanges(answer, ranges) : meansListed(answer);
}
