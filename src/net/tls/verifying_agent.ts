import { once } from "node:events";
import { Agent, type AgentOptions, type RequestOptions } from "node:https";
import { connect, type TcpNetConnectOpts } from "node:net";
import type { Duplex } from "node:stream";
import { startClientTls } from "./client_tls.ts";
import type { Trust } from "./trust.ts";

/** A request can't end a connection that it hasn't been given yet, so the agent has a limit. */
const CONNECT_TIMEOUT_MS = 15_000;

/**
 * An agent for `node:https` and the libraries on top of it, whose connections pass `verifyPeer`
 * before a request is written. `fetch` can't be given that check, so it is never used.
 */
export class VerifyingAgent extends Agent {
  constructor(private readonly trust: Trust, options?: AgentOptions) {
    super(options);
  }

  override createConnection(
    options: RequestOptions,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    this.#connect(options).then(
      (socket) => done?.(null, socket),
      (error) => done?.(error, undefined as never),
    );
  }

  async #connect(options: RequestOptions): Promise<Duplex> {
    const { port, lookup, family, localAddress } = options;
    const host = options.host ?? "localhost";
    const target = { host, port: Number(port), lookup, family, localAddress };
    const beneath = connect(target as TcpNetConnectOpts);
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => late.reject(new Error("Timeout")), CONNECT_TIMEOUT_MS);
    // A caller that has resolved the name itself gives the address as `host`.
    const tls = { host: options.servername || host, trust: this.trust };
    try {
      const secured = once(beneath, "connect").then(() => startClientTls(beneath, tls));
      return await Promise.race([secured, late.promise]);
    } catch (error) {
      beneath.destroy();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
