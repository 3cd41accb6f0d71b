import type { DnsblConfig } from "../../../config/config.ts";
import { resolveName } from "../../../host/resolve_name.ts";
import { reasonOf } from "../../../log/error_text.ts";
import { nameInZone } from "../../../protocol/address.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";

/** How long a client waits for a list, how long answers are kept, and how a failing list is spared. */
export const DNSBL = {
  timeoutMs: 3000,
  cacheMs: 10 * 60_000,
  cachedAddresses: 50_000,
  /** After so many failures in a row, the list is not asked for `pauseMs`. */
  failures: 5,
  pauseMs: 30_000,
} as const;

/** Every list that works has this address on it (RFC 5782). */
const TEST_ADDRESS = "127.0.0.2";

/** Whether an answer says that an address is listed, and not that the query is unwelcome. */
export function meansListed(answer: string): boolean {
  return /^127\.(?!0\.0\.1$|255\.255\.)/.test(answer);
}

type ListHost = Pick<SessionHost, "clock" | "log">;

interface Cached {
  readonly answers: Promise<readonly string[]>;
  readonly expires: number;
}

/** One zone in the DNS, with a cache of its answers. */
export class BlockList {
  readonly #host: ListHost;
  readonly #block: Pick<DnsblConfig, "zone" | "resolver">;
  readonly #stopping: AbortSignal;
  /** The oldest first. It also holds the lookups that are under way, so that each is made once. */
  readonly #cache = new Map<string, Cached>();
  #failures = 0;
  #pausedUntil = 0;
  #nextTest = 0;
  #passedTest = true;

  constructor(host: ListHost, block: DnsblConfig, stopping: AbortSignal) {
    this.#host = host;
    this.#block = block;
    this.#stopping = stopping;
  }

  /** What the list says of an address. It says nothing of one that is unlisted, or while it is down. */
  answersFor(address: string): Promise<readonly string[]> {
    const now = this.#host.clock.now();
    for (const [oldest, { expires }] of this.#cache) {
      if (expires > now && this.#cache.size < DNSBL.cachedAddresses) break;
      this.#cache.delete(oldest);
    }
    const cached = this.#cache.get(address);
    if (cached) return cached.answers;
    if (now < this.#pausedUntil) return Promise.resolve([]);
    const answers = this.#ask(address);
    this.#cache.set(address, { answers, expires: now + DNSBL.cacheMs });
    return answers;
  }

  async #ask(address: string): Promise<readonly string[]> {
    try {
      const answers = await this.#query(address);
      this.#failures = 0;
      if (!answers.some(meansListed)) void this.#test();
      return answers;
    } catch (error) {
      if (!this.#stopping.aborted) this.#noteFailure(address, error);
      return [];
    }
  }

  /**
   * Now and then, checks that the list lists anyone. A mistyped zone, a list that refuses this
   * resolver and a failing resolver all answer as if an address were not listed.
   */
  async #test(): Promise<void> {
    const { clock, log } = this.#host;
    if (clock.now() < this.#nextTest) return;
    this.#nextTest = clock.now() + DNSBL.cacheMs;
    const answers = await this.#query(TEST_ADDRESS).catch(() => undefined);
    if (!answers || answers.some(meansListed) === this.#passedTest) return;
    this.#passedTest = !this.#passedTest;
    const verdict = this.#passedTest
      ? "works again"
      : `may be letting everyone in: its answer for the test address ${TEST_ADDRESS} is ` +
        (answers.join(", ") || '"not listed"');
    log.info(`The block list ${this.#block.zone} ${verdict}`);
  }

  /** Rejects if there is no answer in time. */
  async #query(address: string): Promise<readonly string[]> {
    const { zone, resolver } = this.#block;
    const timeout = new AbortController();
    const timer = this.#host.clock.after(
      DNSBL.timeoutMs,
      () => timeout.abort(new Error("no answer")),
    );
    const signal = AbortSignal.any([timeout.signal, this.#stopping]);
    try {
      return await resolveName(nameInZone(address, zone), "A", { nameServer: resolver, signal });
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return [];
      throw error;
    } finally {
      timer.cancel();
    }
  }

  #noteFailure(address: string, error: unknown): void {
    const { clock, log } = this.#host;
    this.#cache.delete(address);
    if (++this.#failures === 1) {
      // Not a warning, which everyone in &SERVER would read.
      log.info(
        `The block list ${this.#block.zone} is down, and lets everyone in: ${reasonOf(error)}`,
      );
    }
    if (this.#failures >= DNSBL.failures) this.#pausedUntil = clock.now() + DNSBL.pauseMs;
  }
}
