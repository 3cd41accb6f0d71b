import { once } from "node:events";
import { connect, isIP } from "node:net";
import type { Config } from "../config/config.ts";
import { reasonOf } from "../log/error_text.ts";
import { formatEndpoint, type Transport } from "./stream.ts";
import { socketTransport } from "./streams/socket_transport.ts";

export interface DialOptions {
  readonly host: string;
  readonly port: number;
  /** The source address. */
  readonly bind?: string;
  readonly ipv4: boolean;
  readonly ipv6: boolean;
  readonly tls?: { readonly verify: boolean; readonly config: Config["ssl"] };
  /** Ends the attempt. It has no effect on a transport that was returned. */
  readonly signal: AbortSignal;
}

/** Connects to another server, or rejects with one line that says why not. */
export async function dial(options: DialOptions): Promise<Transport> {
  const { host, port, bind, tls, signal } = options;
  try {
    const secure = tls && await (await import("./tls/connect_tls.ts")).connectTls(host, tls);
    signal.throwIfAborted();
    const family = addressFamily(options);
    const socket = connect({ host, port, family, localAddress: bind || undefined });
    const abort = () => socket.destroy(new Error("Aborted"));
    signal.addEventListener("abort", abort);
    try {
      await once(socket, "connect");
      const transport = socketTransport(socket);
      if (!transport) throw new Error("Connection closed");
      return secure ? await secure(transport) : transport;
    } catch (error) {
      socket.destroy();
      throw error;
    } finally {
      signal.removeEventListener("abort", abort);
    }
  } catch (error) {
    // A name with several addresses fails with an error for each, and no message of its own.
    const causes = error instanceof AggregateError ? error.errors : [error];
    const why = signal.aborted ? reasonOf(signal.reason) : causes.map(reasonOf).join(", ");
    const target = formatEndpoint({ address: host, port });
    throw new Error(`Can't connect to ${target}: ${why}`, { cause: error });
  }
}

/** 0 stands for both. */
function addressFamily({ host, bind, ipv4, ipv6 }: DialOptions): number {
  const fixed = [isIP(host), isIP(bind ?? "")].filter(Boolean);
  const usable = [...ipv4 ? [4] : [], ...ipv6 ? [6] : []]
    .filter((family) => fixed.every((other) => other === family));
  if (usable.length === 0) {
    throw new Error("Host, Bind, ConnectIPv4 and ConnectIPv6 leave no address family to use");
  }
  return usable.length === 1 ? usable[0]! : 0;
}
