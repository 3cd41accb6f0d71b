import type { NameServer } from "../protocol/address.ts";

/** When a query is sent a second time, in case the first was lost. */
const RESEND_MS = 1000;

/** Whom to ask, and when to give up. */
export interface ResolveOptions {
  /** The system's resolver, unless given. */
  readonly nameServer?: NameServer;
  readonly signal: AbortSignal;
}

/**
 * Asks the DNS, and takes an answer that comes at any time before the signal. Given a signal,
 * `Deno.resolveDns` waits only 1 s for each try, and without one it is slow to try again. So one
 * query goes without the signal, and a later one with it.
 */
export async function resolveName(
  name: string,
  type: "A" | "AAAA" | "PTR",
  { nameServer, signal }: ResolveOptions,
): Promise<string[]> {
  signal.throwIfAborted();
  const { promise, resolve, reject } = Promise.withResolvers<string[]>();
  const giveUp = () => reject(signal.reason);
  signal.addEventListener("abort", giveUp);
  const resend = setTimeout(() => {
    Deno.resolveDns(name, type, { nameServer, signal }).then(resolve, () => {});
  }, RESEND_MS);
  try {
    return await Promise.race([Deno.resolveDns(name, type, { nameServer }), promise]);
  } finally {
    clearTimeout(resend);
    signal.removeEventListener("abort", giveUp);
  }
}
