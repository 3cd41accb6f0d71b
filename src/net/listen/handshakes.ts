import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import { addressBlock, type AddressRange, inAddressRanges } from "../../protocol/address.ts";
import { addToCount } from "../../protocol/maps.ts";
import { closeQuietly, type Transport } from "../stream.ts";

/** One handshake: PROXY, TLS or HTTP. It must reject when the stream beneath it is closed. */
export type Step = (transport: Transport) => Promise<Transport>;

export interface HandshakeLimits {
  /** For all the steps of one connection. */
  readonly timeoutMs: number;
  readonly total: number;
  readonly perAddress: (address: string) => number;
  /** Proxies, which speak for many users. */
  readonly exempt: readonly AddressRange[];
}

interface Attempt {
  transport: Transport;
  /** The address block that it counts against. */
  block?: string;
  readonly timer: ReturnType<typeof setTimeout>;
  readonly drop: () => void;
}

/** The connections whose handshakes are under way, bounded in time and in number. */
export class Handshakes {
  readonly #log: Pick<Log, "info">;
  /** Oldest first. */
  readonly #attempts = new Set<Attempt>();
  readonly #perBlock = new Map<string, number>();

  constructor(log: Pick<Log, "info">) {
    this.#log = log;
  }

  /** Resolves to undefined if the connection was refused. `drop` hangs up on it at any step. */
  async run(
    transport: Transport,
    steps: readonly Step[],
    limits: HandshakeLimits,
    drop: () => void,
  ): Promise<Transport | undefined> {
    const timer = setTimeout(
      () => this.#abort(attempt, new Error("Handshake timeout")),
      limits.timeoutMs,
    );
    const attempt: Attempt = { transport, timer, drop };
    this.#attempts.add(attempt);
    try {
      for (const step of steps) {
        this.#enforce(limits, attempt);
        if (this.#attempts.has(attempt)) attempt.transport = await step(attempt.transport);
      }
      if (this.#finish(attempt)) return attempt.transport;
    } catch (error) {
      if (this.#finish(attempt)) this.#report(attempt, error);
    }
    closeQuietly(attempt.transport.stream);
    return undefined;
  }

  abortAll(): void {
    for (const attempt of this.#attempts) this.#abort(attempt);
  }

  /** Before each step, since a PROXY header changes whose connection it is. */
  #enforce({ total, perAddress, exempt }: HandshakeLimits, attempt: Attempt): void {
    if (!this.#attempts.has(attempt)) return;
    const { address } = attempt.transport.peer;
    if (attempt.block === undefined && !inAddressRanges(address, exempt)) {
      attempt.block = addressBlock(address);
      if (addToCount(this.#perBlock, attempt.block, 1) > perAddress(address)) {
        return this.#abort(attempt, new Refusal("Too many handshakes from this address"));
      }
    }
    // The oldest gives way: if the newest did, idle sockets could keep every user out.
    const [oldest] = this.#attempts;
    if (oldest && this.#attempts.size > total) {
      this.#abort(oldest, new Error("Too many handshakes"));
    }
  }

  #abort(attempt: Attempt, why?: Error): void {
    this.#finish(attempt);
    if (why) this.#report(attempt, why);
    attempt.drop();
  }

  /** False if it was over already. */
  #finish(attempt: Attempt): boolean {
    if (!this.#attempts.delete(attempt)) return false;
    clearTimeout(attempt.timer);
    if (attempt.block !== undefined) addToCount(this.#perBlock, attempt.block, -1);
    return true;
  }

  /** fail2ban acts on "Refused", so a proxy, which counts against no block, is only "Dropped". */
  #report({ transport: { peer, local }, block }: Attempt, why: unknown): void {
    const verb = why instanceof Refusal && block !== undefined ? "Refused" : "Dropped";
    this.#log.info(`${verb} ${peer.address}: ${reasonOf(why)} (port ${local.port})`);
  }
}

/** A handshake that we turned down, as opposed to one that broke off. */
export class Refusal extends Error {}
