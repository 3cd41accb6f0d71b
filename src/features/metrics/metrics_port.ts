import type { FeatureCode, PendingChange, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import { type Acceptor, DenoAcceptor } from "../../net/listen/acceptor.ts";
import { type Endpoint, formatEndpoint } from "../../net/stream.ts";
import { canonicalAddress } from "../../protocol/address.ts";
import type { MetricsHost } from "./figures.ts";
import { MetricsSite } from "./metrics_site.ts";

const NO_CHANGE: PendingChange = {
  commit: () => Promise.resolve(),
  cancel: () => Promise.resolve(),
};

/** Takes the port of [Metrics] through the daemon's start, reloads and stop. */
export class MetricsPort implements FeatureCode {
  /** Undefined until the daemon serves. */
  #host: MetricsHost | undefined;
  #site: MetricsSite | undefined;
  #acceptor: Acceptor | undefined;

  /** Binds the port. If that or the rest of the reload fails, the old port serves on. */
  async prepare({ metrics }: Config, log: Log): Promise<PendingChange> {
    const old = this.#acceptor;
    const wanted = { address: canonicalAddress(metrics.listen)!, port: metrics.port };
    const samePort = wanted.port === (old?.bound.port ?? 0);
    if (samePort && (!old || old.bound.address === wanted.address)) return NO_CHANGE;
    // A wildcard can't be bound beside an address that it covers.
    if (samePort) await old?.close();
    let next: Acceptor | undefined;
    const cancel = async (): Promise<void> => {
      await next?.close();
      if (old && samePort) this.#reopen(old.bound, log);
    };
    const commit = async (): Promise<void> => {
      await old?.close();
      this.#use(next);
      log.info(next ? `Serving metrics on ${formatEndpoint(wanted)}` : "Metrics are off");
    };
    try {
      if (wanted.port) next = listen(wanted, log);
    } catch (error) {
      await cancel();
      throw error;
    }
    return { commit, cancel };
  }

  /** Nothing is answered before this, so an answer means that the daemon serves. */
  start(host: MetricsHost): RunningFeature {
    this.#host = host;
    this.#use(this.#acceptor);
    return {};
  }

  async release(): Promise<void> {
    await this.#acceptor?.close();
    this.#use(undefined);
  }

  #reopen(at: Endpoint, log: Log): void {
    try {
      this.#use(listen(at, log));
    } catch (error) {
      this.#use(undefined);
      log.error((error as Error).message);
    }
  }

  #use(acceptor: Acceptor | undefined): void {
    this.#acceptor = acceptor;
    if (!acceptor) {
      this.#site?.close();
      this.#site = undefined;
    } else if (this.#host) {
      const site = this.#site ??= new MetricsSite(this.#host);
      acceptor.serve((transport) => void site.serve(transport));
    }
  }
}

function listen(at: Endpoint, log: Log): Acceptor {
  try {
    return new DenoAcceptor(Deno.listen({ hostname: at.address, port: at.port }), log);
  } catch (cause) {
    throw new Error(`Can't serve metrics on ${formatEndpoint(at)}: ${reasonOf(cause)}`, { cause });
  }
}
