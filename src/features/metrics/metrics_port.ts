import type { Ircd } from "../../commands/ircd.ts";
import type { Config } from "../../config/config.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import { formatEndpoint } from "../../net/endpoint.ts";
import { type Acceptor, DenoAcceptor } from "../../net/listen/acceptor.ts";
import type { Endpoint } from "../../net/stream.ts";
import { canonicalAddress } from "../../protocol/address.ts";
import type { MetricsSite } from "./metrics_site.ts";

/** Takes the port of [Metrics] through the daemon's start, reloads and stop. */
export class MetricsPort {
  readonly #ircd: Ircd;
  readonly #log: Log;
  #Site: typeof MetricsSite | undefined;
  #site: MetricsSite | undefined;
  #acceptor: Acceptor | undefined;
  #started = false;

  constructor(ircd: Ircd, log: Log) {
    this.#ircd = ircd;
    this.#log = log;
  }

  /** Binds the port, and awaits `rest` of the change. If either fails, the old port serves on. */
  async configure({ metrics, options }: Config, rest: () => Promise<void>): Promise<void> {
    // Inside a chroot a reload could load nothing.
    if (metrics.port || options.chrootDir) {
      this.#Site ??= (await import("./metrics_site.ts")).MetricsSite;
    }
    const old = this.#acceptor;
    const wanted = { address: canonicalAddress(metrics.listen)!, port: metrics.port };
    const samePort = wanted.port === (old?.bound.port ?? 0);
    if (samePort && (!old || old.bound.address === wanted.address)) return await rest();

    // A wildcard can't be bound beside an address that it covers.
    if (samePort) await old?.close();
    let next: Acceptor | undefined;
    try {
      if (wanted.port) next = this.#listen(wanted);
      await rest();
    } catch (error) {
      await next?.close();
      if (old && samePort) this.#reopen(old.bound);
      throw error;
    }
    await old?.close();
    this.#use(next);
    this.#log.info(next ? `Serving metrics on ${formatEndpoint(wanted)}` : "Metrics are off");
  }

  /** Nothing is answered before the daemon serves, so an answer means that it does. */
  start(): void {
    this.#started = true;
    this.#use(this.#acceptor);
  }

  async close(): Promise<void> {
    await this.#acceptor?.close();
    this.#use(undefined);
  }

  #listen(at: Endpoint): Acceptor {
    try {
      return new DenoAcceptor(Deno.listen({ hostname: at.address, port: at.port }), this.#log);
    } catch (error) {
      throw new Error(`Can't serve metrics on ${formatEndpoint(at)}: ${reasonOf(error)}`);
    }
  }

  #reopen(at: Endpoint): void {
    try {
      this.#use(this.#listen(at));
    } catch (error) {
      this.#use(undefined);
      this.#log.error((error as Error).message);
    }
  }

  #use(acceptor: Acceptor | undefined): void {
    this.#acceptor = acceptor;
    if (!acceptor) {
      this.#site?.close();
      this.#site = undefined;
    } else if (this.#started) {
      const site = this.#site ??= new this.#Site!(this.#ircd);
      acceptor.serve(({ stream }) => site.serve(stream));
    }
  }
}
