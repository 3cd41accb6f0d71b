import { addressBlock } from "../../protocol/address.ts";
import { MINUTE_MS } from "../../protocol/duration.ts";

export const MAX_ADDRESSES = 50_000;

/** Lets each address (for IPv6, each /64) do something `burst` times, then once in `intervalMs`. */
export class AddressLimit {
  /**
   * When each address has its full allowance again. The address that was charged last comes last.
   */
  readonly #restored = new Map<string, number>();

  /** For each address that has attempts under way: how many, and those that wait for them. */
  readonly #underWay = new Map<string, { running: number; waiting: ((may: boolean) => void)[] }>();

  /** `blockOf` says which addresses share an allowance. */
  constructor(
    readonly burst: number,
    readonly intervalMs: number,
    private readonly blockOf = addressBlock,
  ) {}

  /**
   * Runs `work` and charges it if its result `counts`, or gives undefined if no allowance is left.
   * While attempts under way hold the allowance, it waits for them: most will give it back, as when
   * a bouncer logs all its users in.
   */
  async attempt<T>(
    address: string,
    now: () => number,
    work: () => Promise<T>,
    counts: (result: T) => boolean,
  ): Promise<{ result: T } | undefined> {
    const block = this.blockOf(address);
    const attempts = this.#underWay.get(block) ?? { running: 0, waiting: [] };
    this.#underWay.set(block, attempts);
    const admitWaiting = (): void => {
      while (attempts.waiting.length > 0) {
        const may = this.take(address, now());
        if (may) attempts.running++;
        else if (attempts.running > 0) return;
        attempts.waiting.shift()!(may);
      }
      if (attempts.running === 0) this.#underWay.delete(block);
    };
    const turn = new Promise<boolean>((resolve) => attempts.waiting.push(resolve));
    admitWaiting();
    if (!await turn) return undefined;
    let counted = false;
    try {
      const result = await work();
      counted = counts(result);
      return { result };
    } finally {
      if (!counted) this.refund(address);
      attempts.running--;
      admitWaiting();
    }
  }

  /**
   * Charges one attempt, or says that none is left. It is called before the work, so that
   * simultaneous attempts all count.
   */
  take(address: string, now: number): boolean {
    const block = this.blockOf(address);
    const restored = Math.max(now, this.#restored.get(block) ?? 0) + this.intervalMs;
    if (restored - now > this.burst * this.intervalMs) return false;
    this.#restored.delete(block);
    this.#restored.set(block, restored);
    for (const [oldest, time] of this.#restored) {
      if (time > now && this.#restored.size <= MAX_ADDRESSES) break;
      this.#restored.delete(oldest);
    }
    return true;
  }

  /** Undoes one `take`, where the attempt turned out not to count. */
  refund(address: string): void {
    const block = this.blockOf(address);
    const restored = this.#restored.get(block);
    if (restored !== undefined) this.#restored.set(block, restored - this.intervalMs);
  }
}

/**
 * How often an address may fail to log in, make accounts and ask for e-mail. Reconnecting doesn't
 * reset these.
 */
export class AccountLimits {
  readonly failedLogins = new AddressLimit(10, MINUTE_MS);
  readonly newAccounts = new AddressLimit(5, 10 * MINUTE_MS);
  readonly mailRequests = new AddressLimit(5, 10 * MINUTE_MS);
  /** Counts by recipient, whoever asks. */
  readonly mailsToOne = new AddressLimit(3, 60 * MINUTE_MS, (recipient) => recipient);
}
